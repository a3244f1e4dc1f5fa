"""`python -m hivefront` is the `hivefront` command."""

import sys

from hivefront.cli import main

if __name__ == "__main__":
    sys.exit(main())
