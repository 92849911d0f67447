"""Progress and warnings, which go to stderr."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from seisporo.errors import SeisporoWarning


def print_warnings_plainly() -> None:
    show_default = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, SeisporoWarning):
            print(f"Warning: {message}", file=sys.stderr)
        else:
            show_default(message, category, *where, **more)

    warnings.showwarning = show
    warnings.simplefilter("always", SeisporoWarning)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """The bar appears with the first report, so that a refused job prints only its error."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        "Mapping  ",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "tiles",
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=Console(stderr=True),
    )
    task = bar.add_task("")

    def report(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
