"""The bundle's entry point: the window, or under the name `hivefront` the command line."""

import multiprocessing
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()
    for stream in ("stdout", "stderr"):  # a windowed program has none on Windows
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w"))  # noqa: PTH123, SIM115
    if Path(sys.executable).stem == "hivefront":
        from hivefront.cli import main
    else:
        from hivefront_gui.app import main
    sys.exit(main())
