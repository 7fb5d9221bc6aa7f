"""``python -m obspy_waveloc`` is ``obspy-waveloc``."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
