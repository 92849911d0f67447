"""What the command that opens a volume can do for its reader.

Volumes are opened in many places, so this is set once around them all and not handed down.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial

from seisporo.core.tasks import Scheduler, on_threads
from seisporo.store.folder import Folder

# A network file system answers several requests at once.
_ON_THREADS = partial(on_threads, 4)


@dataclass(frozen=True)
class Access:
    scanned: frozenset[str] | None = None
    """The SEG-Y files whose headers must all be read first. None stands for every file.

    For any other the command has to catch `HeadersNeededError`, and start again.
    """
    spread: Scheduler = _ON_THREADS
    scratch: Callable[[], Folder] | None = None
    """Gives an empty folder that all workers see, and that lasts as long as the command."""

    @contextmanager
    def granted(self) -> Iterator[None]:
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)


_CURRENT: ContextVar[Access] = ContextVar("access")


def current_access() -> Access:
    return _CURRENT.get(Access())
