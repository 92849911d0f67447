"""Import the optional libraries that only some formats need."""

import io
import warnings
from contextlib import redirect_stdout
from importlib import import_module
from typing import Any

from seisporo.core.errors import InputError


def optional_module(name: str, extra: str, subject: str, other_format: str) -> Any:
    """Import the module `name`, or raise an `InputError` that names the `extra` to install.

    `subject` opens the message, as in "cube.zgy is ZGY". `other_format` is a format that needs no
    extra.
    """
    try:
        # Some libraries report on import which of their own optional parts are missing.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            return import_module(name)
    except ImportError:
        raise InputError(
            f"{subject}, which needs a library that is not installed.",
            f'Run pip install "seisporo[{extra}]", or convert it to {other_format}.',
        ) from None
