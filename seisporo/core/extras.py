"""Libraries that only some formats need."""

import io
import warnings
from contextlib import redirect_stdout
from importlib import import_module
from typing import Any

from seisporo.core.errors import InputError


def optional_module(name: str, extra: str, subject: str, other_format: str) -> Any:
    """`subject` says which file is of which format, and `other_format` needs no extra."""
    try:
        # Some report on import which of their own options are missing.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            return import_module(name)
    except ImportError:
        raise InputError(
            f"{subject}, which needs a library that is not installed.",
            f'Run pip install "seisporo[{extra}]", or convert it to {other_format}.',
        ) from None
