"""Run plrgui from a clone, installing what it needs first."""

import sys

from scripts.bootstrap import ensure_dependencies

if __name__ == "__main__":
    ensure_dependencies()
    from plrgui.cli import main

    sys.exit(main())
