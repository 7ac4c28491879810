import sys

from gearwright.cli import main

if __name__ == "__main__":
    sys.exit(main())
