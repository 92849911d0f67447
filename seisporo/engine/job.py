"""Everything that decides the numbers in a store."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from seisporo.core.grid import Domain
from seisporo.core.location import is_url
from seisporo.core.options.parser import NumberOrName
from seisporo.engine.region import RegionOptions
from seisporo.inversion.calibration.file import BUILT_IN
from seisporo.inversion.options import RockOptions
from seisporo.io.volumes.source import ReadOptions
from seisporo.velocity.checkshots import CheckshotOptions
from seisporo.velocity.correction import CorrectionOptions
from seisporo.velocity.interval import IntervalOptions
from seisporo.velocity.resampling import AxisOptions


class Job(
    RegionOptions,
    RockOptions,
    AxisOptions,
    CheckshotOptions,
    CorrectionOptions,
    IntervalOptions,
    ReadOptions,
):
    """The options of `seisporo map`, under the same names."""

    delta: NumberOrName = 0.0
    output_domain: Domain = "depth"
    clay_domain: Domain | None = None
    keep_velocity: bool = False

    @property
    def file_names(self) -> list[str]:
        """The inputs other than the velocity."""
        seabed = None if self.seabed in ("auto", "none") else self.seabed
        given = (*self.rock_files, self.delta, seabed, *self.checkshot)
        return [value for value in given if isinstance(value, str)]


FILE_KEYS = frozenset(
    (
        "velocity",
        "output",
        "clay",
        "stress",
        "overpressure",
        "delta",
        "seabed",
        "checkshot",
        "calibration",
        "top",
        "base",
    )
)
_NO_FILES = ("auto", "none", "gr", "(from Python)", *BUILT_IN)


def with_files_renamed(options: Mapping[str, Any], rename: Callable[[str], str]) -> dict[str, Any]:
    """Plain `options`, with `rename` applied to each file name in them and in their zones."""

    def renamed(value: Any) -> Any:
        if isinstance(value, list):
            return [renamed(item) for item in value]
        is_name = isinstance(value, str) and not re.fullmatch(r"[-+\d.,]+ ?%?", value)
        return rename(value) if is_name and value not in _NO_FILES and not is_url(value) else value

    found = {
        name: renamed(value) if name in FILE_KEYS else value for name, value in options.items()
    }
    if isinstance(zones := found.get("zones"), list):
        found["zones"] = [
            with_files_renamed(z, rename) if isinstance(z, dict) else z for z in zones
        ]
    return found
