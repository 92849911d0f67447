"""Write a store beside its destination, and move it into place only once it is complete."""

import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from seisporo.errors import InputError
from seisporo.io.formats import SEGY_SUFFIXES
from seisporo.io.store import store_attributes


def check_destination(output: Path, overwrite: bool, inputs: Iterable[Path] = ()) -> None:
    if output.suffix.lower() in (*SEGY_SUFFIXES, ".nc", ".npy"):
        raise InputError(
            f"The output is a zarr store, which the name {output} would hide.",
            f"Call it {output.with_suffix('.zarr')}.",
        )
    for path in inputs:
        mine, theirs = output.resolve(), path.resolve()
        if theirs.is_relative_to(mine) or mine.is_relative_to(theirs):
            raise InputError(
                f"Writing {output} would change the input {path}.", "Choose another output name."
            )
    if not output.exists():
        return
    if store_attributes(output) is None:
        raise InputError(
            f"{output} exists and is not a seisporo store, so it is never replaced.",
            "Choose another output name, or move it away yourself.",
        )
    if not overwrite:
        raise InputError(f"{output} already exists.", "Choose another name, or add --overwrite.")


@contextmanager
def staged(output: Path, overwrite: bool) -> Iterator[Path]:
    """An empty folder that becomes `output` if the block succeeds, and is removed if not."""
    final = output.resolve()
    partial = final.with_name(f"{final.name}.partial-{secrets.token_hex(4)}")
    try:
        partial.mkdir(parents=True)
    except OSError as error:
        raise InputError(
            f"{output} cannot be created: {error.strerror}.", "Choose a folder that you may write."
        ) from error
    try:
        yield partial
        check_destination(output, overwrite)  # something may have appeared during a long run
        _swap(partial, final)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _swap(new: Path, final: Path) -> None:
    if not final.exists():
        new.rename(final)
        return
    old = final.rename(final.with_name(f"{final.name}.replaced-{secrets.token_hex(4)}"))
    try:
        new.rename(final)
    except BaseException:
        old.rename(final)
        raise
    shutil.rmtree(old, ignore_errors=True)
