"""Run the command line of the seisporo that lies in a folder.

python release.py FOLDER ARGUMENTS...
"""

import sys

folder = sys.argv.pop(1)
sys.path.insert(0, folder)

from seisporo.cli import main  # noqa: E402

assert main.__file__.startswith(folder)
sys.exit(main.main())
