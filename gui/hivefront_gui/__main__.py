"""`python -m hivefront_gui` is the `hivefront-gui` command."""

import sys

from hivefront_gui.app import main

if __name__ == "__main__":
    sys.exit(main())
