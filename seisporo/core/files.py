"""Check the files that a user names, and write a file completely or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from seisporo.core.errors import InputError
from seisporo.core.location import Location, Url, overlap


def require_readable(path: Location, remedy: str = "Check the name and the folder.") -> None:
    if isinstance(path, Url):  # checking a URL is as slow as opening it, which also checks it
        return
    if not path.exists():
        raise InputError(f"There is no file called {path}.", remedy)
    if not os.access(path, os.R_OK):
        raise InputError(f"You may not read {path}.", "Ask its owner for read permission.")


def check_output_file(output: Path, overwrite: bool, inputs: Iterable[Location] = ()) -> None:
    for path in inputs:
        if overlap(output, path):
            raise InputError(
                f"Writing {output} would change the input {path}.", "Choose another output name."
            )
    if output.is_dir():
        raise InputError(f"{output} is a folder.", "Choose another output name.")
    if output.exists() and not overwrite:
        raise InputError(f"{output} already exists.", "Choose another name, or add --overwrite.")


@contextmanager
def whole_file(output: Path) -> Iterator[Path]:
    """Yield an empty file that becomes `output` if the block succeeds, and is removed if not."""
    final = output.resolve()
    partial = final.with_name(f"{final.name}.partial-{secrets.token_hex(4)}")
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
    except OSError as error:
        raise InputError(
            f"{output} cannot be created: {error.strerror}.", "Choose a folder that you may write."
        ) from error
    try:
        yield partial
        partial.replace(final)
    finally:
        partial.unlink(missing_ok=True)
