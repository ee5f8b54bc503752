import sys

from catmood.plots.cli import main

if __name__ == "__main__":
    sys.exit(main())
