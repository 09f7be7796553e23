import sys

from mcr_egraph._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
