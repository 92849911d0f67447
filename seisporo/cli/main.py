"""Start the command line, and turn errors into messages and exit statuses."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from seisporo.cli.commands import run
from seisporo.cli.terminal import print_warnings_plainly
from seisporo.core.errors import InputError


def main() -> int:
    # A scheduler's stop or a closed terminal then unwinds like Ctrl-C.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file name that the terminal cannot show
        sys.stdout.reconfigure(errors="backslashreplace")
    # The workers take every core. BLAS would start a thread for each, which spins for a while.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing numba makes many objects that live to the end. Looking through them again and
    # again, and once more at exit, would be a good part of a short job.
    gc.set_threshold(200_000)
    status = exit_status(sys.argv[1:])
    gc.freeze()
    return status


def exit_status(arguments: Sequence[str]) -> int:
    """Run a command, and return 0 for success, 2 for a mistake in its input, or else 1."""
    try:
        with warnings.catch_warnings():
            print_warnings_plainly()
            run(arguments)
    except InputError as error:
        return _fail(f"{error.cause}\n{error.remedy}", 2)
    except BrokenPipeError:  # as into `head`; stdout would fail again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:  # a full disk, a lost mount
        return _fail("\n".join([str(error), *getattr(error, "__notes__", ())]), 1)
    except KeyboardInterrupt as error:
        return _fail("\n".join(["Interrupted.", *getattr(error, "__notes__", ())]), 1)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return status
