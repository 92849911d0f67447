"""`python -m seisporo` runs the command line."""

import sys

from seisporo.cli.main import main

sys.exit(main())
