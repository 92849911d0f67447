"""Recognise prestack gathers and other traces that share a position."""

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError
from seisporo.core.location import Location


def refuse_gathers(path: Location, offset: Array, numbers: dict[str, Array], live: Array) -> None:
    """Refuse a line that repeats a CDP at several offsets. A repeat at one offset is allowed."""
    if pair := _pair_at_two_offsets(offset, list(numbers.values()), live):
        place = ", ".join(f"{name} {values[pair[0]]}" for name, values in numbers.items())
        raise same_place(path, offset, *pair, place)


def refuse_shot_gathers(
    path: Location, offset: Array, record: Array, cdp: Array, live: Array
) -> None:
    """Refuse shot gathers, whose record and CDP numbers look like the line numbers of a cube.

    Unlike in a cube, the offset changes both within a record and within a CDP.
    """
    pair = _pair_at_two_offsets(offset, [cdp], live)
    counts_traces = (np.diff(offset) == 1).all()
    if pair and not counts_traces and _pair_at_two_offsets(offset, [record], live):
        raise same_place(path, offset, *pair, f"cdp {cdp[pair[0]]}")


def _pair_at_two_offsets(offset: Array, keys: list[Array], live: Array) -> tuple[int, int] | None:
    """Return two live traces that share all `keys` and differ in offset, or None."""
    if not np.ptp(offset):
        return None
    traces = np.flatnonzero(live)
    traces = traces[np.lexsort([key[traces] for key in keys])]
    found = np.diff(offset[traces]) != 0
    for key in keys:
        found &= np.diff(key[traces]) == 0
    return (traces[found.argmax()], traces[found.argmax() + 1]) if found.any() else None


def same_place(path: Location, offset: Array, first: int, second: int, place: str) -> InputError:
    cause = f"Traces {first + 1} and {second + 1} of {path} are both at {place}"
    if offset[first] != offset[second]:
        return InputError(
            f"{cause}, with offsets {offset[first]} and {offset[second]}: prestack gathers.",
            "Give a velocity model with one trace a position, or --geometry if this is one.",
        )
    return InputError(
        f"{cause}.",
        "Remove one, or give the right --inline-byte and --crossline-byte, or --geometry line.",
    )
