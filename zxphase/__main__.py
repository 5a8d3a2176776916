"""`python -m zxphase`."""

import sys

from zxphase.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
