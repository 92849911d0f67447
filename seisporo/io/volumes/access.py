"""What the command that opens a volume can do for its reader.

Volumes are opened in many places, so this is set once around them all and not handed down.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from seisporo.store.folder import Folder

Spread = Callable[[Callable[[int], Any], Sequence[int], Callable[[Any], None]], None]
"""Runs a task on each number, and collects the results in the caller's thread, in any order."""

# A network file system answers several requests at once.
_THREADS = 4


def _on_threads(
    task: Callable[[int], Any], numbers: Sequence[int], collect: Callable[[Any], None]
) -> None:
    with ThreadPoolExecutor(_THREADS) as pool:
        for result in pool.map(task, numbers):
            collect(result)


@dataclass(frozen=True)
class Access:
    scanned: frozenset[str] | None = None
    """The SEG-Y files whose headers must all be read first. None stands for every file.

    For any other the command has to catch `HeadersNeededError`, and start again.
    """
    spread: Spread = _on_threads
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
