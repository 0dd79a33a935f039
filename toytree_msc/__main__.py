"""Make `python -m toytree_msc` run the command `toytree-msc`."""

import sys

from toytree_msc.cli import main

if __name__ == "__main__":
    sys.exit(main())
