"""The one description of every option. It imports nothing heavy, so that `--help` is quick."""
