"""`python -m myoexo`."""

import sys

from myoexo.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
