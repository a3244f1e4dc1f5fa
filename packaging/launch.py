"""The bundle's entry point: the window, or under the name `hivefront` the command line."""

import multiprocessing
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()
    if Path(sys.executable).stem == "hivefront":
        from hivefront.cli import main
    else:
        from hivefront_gui.app import main
    sys.exit(main())
