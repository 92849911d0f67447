"""What the command that opens a volume can do for its reader."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from seisporo.core.tasks import Scheduler, on_threads
from seisporo.store.folder import Folder

ON_THREADS = partial(on_threads, 4)
"""A network file system answers several requests at once."""


class IrregularHeadersError(Exception):
    """A trace header contradicts the geometry that was inferred. Scan the `file`, and go on."""

    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.file = file


@dataclass(frozen=True)
class Access:
    scanned: frozenset[str] | None = None
    """The SEG-Y files whose headers must all be read first. None stands for every file.

    Reading any other may raise an `IrregularHeadersError`, which the command has to catch.
    """
    scheduler: Scheduler = ON_THREADS
    scratch: Callable[[], Folder] | None = None
    """Gives an empty folder that all workers see, and that lasts as long as the command."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Access, ()  # it serves only the planning, and a worker could not use it
