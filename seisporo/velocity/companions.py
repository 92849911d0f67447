"""Open the quantities that accompany velocity, each a number, a depth profile or a volume."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from seisporo.core.arrays import Float32, Float64, Window
from seisporo.core.crs import epsg_code
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.grid import Axis, Footprint, Survey
from seisporo.core.location import Location, locate
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.surfaces.formats import is_netcdf, read_surface, surface_format
from seisporo.io.surfaces.horizon import Surface, open_map
from seisporo.io.surfaces.points import is_map
from seisporo.io.text.lines import is_text
from seisporo.io.text.profile import Profile, read_profile
from seisporo.io.text.table import TextTable, read_table
from seisporo.io.volumes.access import Access
from seisporo.io.volumes.formats import open_source, volume_format
from seisporo.io.volumes.source import Source
from seisporo.velocity.regridding import Regridding

_PERCENT = dict.fromkeys(("%", "percent", "pct"), 0.01)
_MEGAPASCALS = {
    **{"pa": 1e-6, "kpa": 1e-3, "mpa": 1.0, "gpa": 1e3, "atm": 0.101325, "kpsi": 6.89476},
    **dict.fromkeys(("bar", "bars", "bara", "barg"), 0.1),
    **dict.fromkeys(("psi", "psia", "psig"), 0.00689476),
}


@dataclass(frozen=True)
class Quantity:
    name: str
    aliases: tuple[str, ...]
    limits: tuple[float, float]
    meaning: str
    units: Mapping[str, float]
    """The conversion factor for each unit, in lower case, that a file or a DataArray may state."""

    def factor(self, unit: str | None) -> float:
        return self.units.get(str(unit).strip().lower(), 1.0)

    def check(self, values: ArrayLike, where: str = "") -> None:
        """Refuse values out of range. NaN passes, as a gap."""
        values = np.asarray(values)
        low, high = self.limits
        wrong = values[(values < low) | (values > high)]
        if wrong.size:
            worst = wrong[np.abs(wrong).argmax()]
            percent = "%" in self.units and low <= worst / 100 <= high
            hint = f": {worst:g}% is {worst / 100:g}" if percent else ""
            raise InputError(
                f"A {self.name} value of {worst:g}{where} is out of range.",
                f"Give --{self.name} as {self.meaning}, from {low:g} to {high:g}{hint}.",
            )


CLAY = Quantity(
    "clay",
    ("clay", "vcl", "vclay", "vsh", "vshale"),
    (0, 1),
    "a fraction of the whole rock",
    _PERCENT,
)
NET_TO_GROSS = Quantity(
    "net-to-gross",
    ("net_to_gross", "ntg", "n2g", "ng", "net", "sand"),
    (0, 1),
    "a share of the rock",
    _PERCENT,
)
SATURATION = Quantity(
    "saturation",
    ("saturation", "sat", "so", "sg", "sh", "shc", "sco2"),
    (0, 1),
    "the share of oil, gas or CO2 in the pores",
    _PERCENT,
)
FACIES = Quantity(
    "rock", ("facies", "rock", "lithology", "lith"), (-998, 1e9), "codes of facies", {}
)
DELTA = Quantity("delta", ("delta",), (-0.3, 0.6), "Thomsen's dimensionless parameter", _PERCENT)
STRESS = Quantity(
    "stress", ("stress", "net", "effective", "ves"), (0, 300), "net stress in MPa", _MEGAPASCALS
)
OVERPRESSURE = Quantity(
    "overpressure", ("overpressure", "excess"), (-100, 200), "MPa above hydrostatic", _MEGAPASCALS
)


@dataclass(frozen=True, eq=False)
class CompanionVolume:
    quantity: Quantity
    source: Source
    axis: Axis
    flip: bool = False
    regridding: Regridding | None = None
    """The interpolation onto the velocity's grid. If it is set, `axis` is the target's axis."""

    def read(self, window: Window, positions: Float64 | None = None) -> Float32:
        """Return the values on a `window` of the velocity's traces. Pass `positions` if known."""
        if self.regridding is None:
            return self._read_own(window)
        return self.regridding(self._read_own, Footprint(self.regridding.target, window, positions))

    def probe(self) -> Float32:
        return self._checked(self.source.probe())

    def on_grid(self, survey: Survey, axis: Axis, notes: Notes) -> "CompanionVolume":
        """Return the volume as it lies on the traces of `survey` and the samples of `axis`."""
        source_survey, name = self.source.survey, self.source.path.name
        if source_survey.matches(survey) and self.axis.matches(axis):
            return self
        codes = {epsg_code(each.crs) for each in (source_survey, survey)} - {None}
        regridding = None
        if not self.source.is_bare and self.axis.domain == axis.domain and len(codes) < 2:
            regridding = Regridding.of(
                source_survey, self.axis, survey, axis, self.quantity is FACIES
            )
        if regridding is None or not (share := regridding.coverage()):
            mine, theirs = f"{source_survey}, {self.axis}", f"{survey}, {axis}"
            difference = f"It has {mine}; the velocity has {theirs}."
            raise InputError(
                f"The {self.quantity.name} volume {self.source.path} is on another grid, which "
                f"{'does not meet' if regridding else 'cannot be laid on'} the velocity's. "
                + (difference if mine != theirs else "Its traces lie elsewhere."),
                "Give one with the same line numbers or in the same projection, or give "
                f"--{self.quantity.name} as a number or a depth profile."
                + " If it is in depth, add --clay-domain depth."
                * (self.quantity is CLAY and self.axis.domain == "time"),
            )
        notes.assume(f"{name}: on another grid, so {regridding.method}")
        if share < 1:
            notes.warn(
                f"{1 - share:.1%} of the samples lie outside {name}, and so lack its values."
            )
        return replace(self, axis=axis, regridding=regridding)

    def _read_own(self, window: Window) -> Float32:
        values = self._checked(self.source.read(window))
        return np.ascontiguousarray(values[..., ::-1]) if self.flip else values

    def _checked(self, values: Float32) -> Float32:
        # A value far outside the range of any companion is a null, such as -999.25 or 1e30.
        factor = self.quantity.factor(self.source.unit)
        too_large = values * min(factor, 1) >= max(self.quantity.limits[1], 999)
        values[(values <= -999) | too_large | (values == 9999)] = np.nan
        values *= factor
        self.quantity.check(values, f" in {self.source.path}")
        return values


Companion = float | Profile | CompanionVolume


def open_companion(
    quantity: Quantity,
    given: float | str,
    options: ReadOptions,
    notes: Notes,
    domain: Domain | None = None,
    top: float = 0.0,
    sample_count: int | None = None,
    access: Access | None = None,
) -> Companion:
    """Open a quantity that is `given` as a number, or as the file of a profile or a volume.

    `options` are the velocity's reading options, which suit a volume that was exported along with
    it. A volume is in `domain` if that is given, else in the domain that it states, and else in the
    velocity's. `top` is the depth in m at which the velocity starts, and `sample_count` is the
    length of its traces.
    """
    if not isinstance(given, str):
        quantity.check(given)
        return float(given)
    path = locate(given)
    if re.fullmatch(r"[-\d.,]+ ?%?", given) and not Path(given).exists():
        raise InputError(
            f"{given!r} is not a plain number.",
            f"Give --{quantity.name} as {quantity.meaning}, with a decimal point and no %.",
        )
    require_readable(path, f"Give --{quantity.name} a number, a depth profile or a volume.")
    if isinstance(path, Path) and not is_volume(quantity, given):
        aliases, buried = "|".join(quantity.aliases), quantity is not DELTA
        profile = read_profile(
            path, quantity.name, aliases, quantity.units, notes, buried=buried, top=top
        )
        quantity.check(profile.values, f" in {path}")
        return profile
    options = replace(options, variable=None, line=None, crs=None, quantity=None)
    return open_companion_volume(quantity, path, options, notes, domain, sample_count, access)


def is_volume(quantity: Quantity, name: str) -> bool:
    """Return whether `name` is a remote location, or an existing file that is not a profile."""
    path = locate(name)
    if not isinstance(path, Path) or not path.exists():
        return not isinstance(path, Path)
    if volume_format(path) != "text_grid":
        return True
    from seisporo.io.volumes.text_grid import grid_columns

    return bool(grid_columns(read_table(path, Notes()), quantity.aliases))


def open_companion_volume(
    quantity: Quantity,
    path: Location,
    options: ReadOptions,
    notes: Notes,
    domain: Domain | None = None,
    sample_count: int | None = None,
    access: Access | None = None,
) -> CompanionVolume:
    unchecked = replace(options, check_values=False)
    source = open_source(path, unchecked, notes, quantity.aliases, access)
    domain = domain or source.domain or options.domain
    if source.is_bare and domain != options.domain:
        raise InputError(
            f"{path} is a bare array in {domain}, and the stated spacing is in {options.domain}.",
            "Save it with its depths as zarr, netCDF or SEG-Y.",
        )
    # The velocity's sampling applies only to a volume with the same number of samples.
    is_unlike = sample_count not in (None, source.sample_count) and not source.is_bare
    if source.domain is not None or domain != options.domain or is_unlike:
        shared = (
            options.depth_unit
            if is_unlike and source.domain is None and domain == options.domain
            else None
        )
        options = ReadOptions(domain=domain, depth_unit=shared)
    volume = CompanionVolume(quantity, source, source.axis(options, notes), bool(options.flip))
    if np.isnan(volume.probe()).all():
        raise InputError(
            f"{path} holds only nulls, or values far too large for {quantity.name}.",
            f"Give --{quantity.name} a volume of {quantity.meaning}.",
        )
    return volume


def describe(companion: Companion) -> str:
    if isinstance(companion, Profile):
        values, depth = companion.values, companion.depth
        return (
            f"{values.min():g} to {values.max():g}, from a profile over {depth[0]:g} to "
            f"{depth[-1]:g} m{' below the seabed' * companion.from_seabed}, constant beyond"
        )
    if isinstance(companion, CompanionVolume):
        return f"from the volume {companion.source.path.name}"
    return f"{companion:g} everywhere"


def open_share_map(
    quantity: Quantity, name: str, survey: Callable[[], Survey], notes: Notes
) -> Surface | None:
    """Return the map of a share in the file `name`, or None if that is a profile or a volume."""
    path = locate(name)
    if not (isinstance(path, Path) and path.is_file()):
        return None
    if is_netcdf(path):
        try:
            surface = read_surface(path, notes)
        except InputError:  # then it is a volume
            return None
    elif surface_format(path) or not is_volume(quantity, name):
        surface = read_surface(path, notes)
    else:
        return None
    if isinstance(surface, TextTable) and not is_map(surface):
        return None
    aliases = "|".join(quantity.aliases).replace("_", " ")
    check = partial(_checked_share, quantity, path)
    return open_map(surface, survey(), aliases, quantity.units, check, notes)


def _checked_share(quantity: Quantity, path: Path, values: Float64) -> Float64:
    quantity.check(values.round(9), f" in {path}")
    return values.clip(0, 1)


def refuse_water_saturation(name: str) -> None:
    """Refuse a saturation file whose name, heading or variable shows it to be water saturation."""
    path = locate(name)
    words = [Path(name).stem]
    if isinstance(path, Path) and path.is_file():
        if is_netcdf(path):
            from seisporo.io.netcdf import open_netcdf  # a plain job needs no xarray

            with open_netcdf(path) as data:
                named = {
                    str(n): f"{n} {v.attrs.get('long_name', '')}" for n, v in data.data_vars.items()
                }
            words += [] if named.keys() & set(SATURATION.aliases) else named.values()
        elif is_text(path) and not surface_format(path):
            table = read_table(path, Notes())
            is_named = table.find("|".join(SATURATION.aliases[2:]))
            words = [] if is_named else [*words, *(table.labels or ())]
    if any(
        re.search(
            r"(?<![a-z])(s_?w(t|e|i|ir|irr|at|c|r|o)?|suwi|water|brine)(?![a-z])", word.lower()
        )
        for word in words
    ):
        raise InputError(
            f"{name} holds the saturation of water, by its name or its heading.",
            "Give --saturation that of the oil, gas or CO2, which is 1 less that of water.",
        )
