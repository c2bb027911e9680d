import sys

from plrgui.cli import main

sys.exit(main())
