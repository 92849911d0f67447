"""Describe the services that a command offers to the reader of a volume."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from seisporo.core.tasks import Scheduler, on_threads
from seisporo.store.folder import Folder

ON_THREADS = partial(on_threads, 4)
"""The default scheduler, since a network file system answers several requests at once."""


class IrregularHeadersError(Exception):
    """A trace header contradicts the inferred geometry, so the `file` needs a full scan."""

    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.file = file


@dataclass(frozen=True)
class Access:
    scanned: frozenset[str] | None = None
    """The SEG-Y files whose headers must all be read first. None stands for every file.

    Reading any other file may raise an `IrregularHeadersError`, which the command has to catch.
    """
    scheduler: Scheduler = ON_THREADS
    scratch: Callable[[], Folder] | None = None
    """A function that makes an empty folder, shared by all workers until the command ends."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Access, ()  # only the planning needs these services, so workers get none
