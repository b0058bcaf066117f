import sys

from mini_eg.cli import main

if __name__ == "__main__":
    sys.exit(main())
