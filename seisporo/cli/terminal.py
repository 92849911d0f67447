"""Print progress and warnings to stderr, and summaries to stdout."""

import re
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from seisporo.core.errors import SeisporoWarning

Report = Callable[[int, int], None]
_SECONDS_BETWEEN_LINES = 60


def print_warnings_plainly() -> None:
    show_default = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, SeisporoWarning):
            print(f"Warning: {message}", file=sys.stderr)
        else:
            show_default(message, category, *where, **more)

    warnings.showwarning = show
    warnings.simplefilter("always", SeisporoWarning)


def print_summary(text: str) -> None:
    """Print a summary. On a terminal its warnings already stand right above, so leave them out."""
    is_terminal = sys.stdout.isatty() and sys.stderr.isatty()
    print(re.sub(r"(?m)^Warnings .*\n(?: .*\n)*", "", text) if is_terminal else text)


def show_progress(unit: str, quiet: bool) -> AbstractContextManager[Report | None]:
    """Return a reporter that draws a bar on a terminal, or prints plain lines to a log."""
    if quiet:
        return nullcontext()
    return _bar(unit) if sys.stderr.isatty() else nullcontext(_lines(unit))


def _lines(unit: str) -> Report:
    last_tenth, last_time = -1, 0.0

    def report(done: int, total: int) -> None:
        nonlocal last_tenth, last_time
        tenth, now = 10 * done // total, time.monotonic()
        if tenth > last_tenth or now > last_time + _SECONDS_BETWEEN_LINES:
            last_tenth, last_time = tenth, now
            stamp = time.strftime("%Y-%m-%d %H:%M:%S")
            print(f"{stamp} {done}/{total} {unit} done", file=sys.stderr, flush=True)

    return report


@contextmanager
def _bar(unit: str) -> Iterator[Report]:
    """Show a bar from the first report on, so that a refused job prints only its error."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        unit,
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
