"""Read a well's logs into a Dataset against measured depth."""

from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import xarray as xr

from seisporo.api.blocks import velocity_block
from seisporo.api.inputs import as_velocity
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.keywords import LogKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs import header, kinds
from seisporo.io.logs.curves import LogFile, plain_name
from seisporo.io.logs.dlis import is_dlis, joined_runs, read_dlis
from seisporo.io.logs.index import read_index
from seisporo.io.logs.las import is_las, read_las
from seisporo.io.logs.table import read_log_table
from seisporo.io.text.groups import WellName, plain_well_name, rows_of
from seisporo.io.text.lines import read_lines
from seisporo.wells.columns import column
from seisporo.wells.curves import KEPT, read_curves
from seisporo.wells.hole import find_bad_hole
from seisporo.wells.labels import with_labels
from seisporo.wells.path import locate_samples
from seisporo.wells.sonic_checks import without_casing


def read_well(path: str | PathLike[str], **options: Unpack[LogKeywords]) -> xr.Dataset:
    """Read a well's logs from a LAS or DLIS file, or from a text table.

    Curves are found by their names and units. A deviation survey is followed by minimum curvature.

    Args:
        path: A log file with a sonic or a P-wave velocity.
        **options: The reading options of `seisporo well --help`, with underscores. The most
            common are `kb` and `water_depth` in m, a deviation `survey` file, and the name of a
            curve to use, such as `sonic="DT2"`.

    Returns:
        A Dataset against measured `depth` in m. It has `vp` in m/s and, as far as the file has
        them, `density` in g/cm3, `gamma_ray`, `caliper` in m and `bad_hole`. The coordinates
        `tvdss` (depth below sea level), `burial` (depth below the seabed), `x` and `y` are
        included if they can be found. `formation` and `lithology`, from the log or from files,
        hold each sample's index into their attribute `labels`, or -1 for none.

    Examples:
        >>> well = seisporo.read_well("A-3.las")
        >>> list(well.data_vars)
        ['vp', 'density', 'gamma_ray', 'caliper', 'bad_hole']
        >>> well.attrs["kb"], well.attrs["water_depth"]
        (25.0, 186.9)
    """
    notes = Notes()
    well = read_logs(Path(path), parse_options(LogOptions, options), notes)
    notes.issue_warnings()
    return well


def read_result(path: Path, notes: Notes) -> xr.Dataset:
    """Read every column of a file that `seisporo well` wrote."""
    remedy = "Run that on a log first. For a file of velocity, give --kind slice."
    wrong = InputError(f"{path} is no result of `seisporo well`.", remedy)
    if path.is_dir():
        raise wrong
    log = _open(path, parse_options(LogOptions, {}), notes)
    columns = {curve.name.lower(): ("depth", curve.values) for curve in log.curves}
    if not {"depth", "vp", "porosity"} <= columns.keys():
        raise wrong
    for curve in (curve for curve in log.curves if curve.unreadable):
        raise InputError(f"{path}: {curve.name} is {curve.unreadable}.", "Correct that row.")
    result = xr.Dataset(columns, attrs={"name": log.well})
    return result.set_coords(columns.keys() & {"tvdss", "burial", "x", "y"})


def as_well(given: Any) -> xr.Dataset:
    """Check that a user's Dataset has the form that `read_well` gives, and return it as a well."""
    if not (isinstance(given, xr.Dataset) and "vp" in given and given["vp"].dims == ("depth",)):
        raise InputError(
            "A well must be a Dataset with vp in m/s against depth in m.",
            "Read it with read_well().",
        )
    if "depth" not in given.coords or not (np.diff(given["depth"]) > 0).all():
        raise InputError("The well's depths do not increase.", "Sort it with .sortby('depth').")
    for name in {"depth", "tvdss", "burial"} & set(given.coords):
        if kinds.log_unit(given[name].attrs.get("units", "")) not in ("m", ""):
            raise InputError(f"The well's {name} is in {given[name].units}.", "Give it in m.")
    if "density" in given and (given["density"] > kinds.DENSITY.possible[1]).any():
        raise InputError(
            f"The well's density reaches {given['density'].max().item():g}.", "Give it in g/cm3."
        )
    vp = as_velocity(given["vp"])
    marks = {"bad_hole": given["bad_hole"] > 0} if "bad_hole" in given else {}
    return given.assign({"vp": vp.copy(data=velocity_block(vp)), **marks})


def read_logs(
    path: Path,
    options: LogOptions,
    notes: Notes,
    needs_sonic: bool = True,
    listed_as: str | None = None,
) -> xr.Dataset:
    """Return a well's logs. `listed_as` is the well's name in a list of wells, if it has one."""
    paths = (path, *map(Path, options.add_log))
    logs = [log for name in paths for log in _open_all(name, options, notes, listed_as)]
    names = (*filter(None, [listed_as]), *logs[0].stated_names)
    well_name = WellName(options.well_name, names, logs[0].well)
    for log in logs[1:] if logs[0].stated_names else ():
        if log.stated_names and not WellName(None, names).among(log.stated_names):
            notes.warn(f"{log.path.name} is of the well {log.well}, and is taken for {names[0]}.")
    indexes = [read_index(logs[0], options.depth_curve, options.depth_unit, notes)]
    indexes += [read_index(log, None, None, notes, options.depth_unit) for log in logs[1:]]
    if len({index.reference for index in indexes}) > 1:
        raise InputError(
            "The logs count depth in different ways.", "Give --add-log the same kind of depth."
        )
    depth = indexes[0].depth
    curves, sources = read_curves(logs, indexes, options, notes)
    if needs_sonic and "vp" not in curves:
        raise InputError(
            f"{path} has no sonic or P-wave velocity that holds data. It has "
            f"{logs[0].list_curves()}.",
            "Name the curve with --sonic.",
        )
    if "vp" in curves:
        shoe = header.casing_shoe(logs[0], kinds.METRES[indexes[0].usual_unit])
        curves["vp"] = without_casing(depth, curves["vp"], shoe, notes)
    variables = {name: column(name, curves[name]) for name in KEPT if name in curves}
    if "bit_size" not in curves and (size := header.bit_size(logs[0])):
        curves["bit_size"] = np.full(depth.size, size)
        notes.assume(
            f"a bit of {size / kinds.METRES_PER_INCH:.4g} inches, from the header (--bit-size)"
        )
    if (bad_hole := find_bad_hole(depth, curves, options, notes)) is not None:
        variables["bad_hole"] = column("bad_hole", bad_hole)
    places, datums = locate_samples(logs[0], indexes[0], options, well_name, notes)
    coordinates = {name: column(name, v) for name, v in {"depth": depth, **places}.items()}
    for name in {"x", "y"} & coordinates.keys():
        coordinates[name][2]["units"] = options.map_unit or header.map_unit(logs[0])
    remarks: dict[str, Any] = {"curves": sources, "assumptions": list(notes.assumptions)}
    remarks |= {"well_name": options.well_name} if options.well_name else {}
    remarks |= {"depth_unit": "ft"} if indexes[0].usual_unit == "ft" else {}
    remarks |= {"stated_names": list(names)} if names else {}
    well = xr.Dataset(variables, coordinates, {"name": logs[0].well, **datums, **remarks})
    return with_labels(well, logs[0], indexes[0].rows, options, notes)


def _open_all(
    path: Path, options: LogOptions, notes: Notes, listed_as: str | None
) -> list[LogFile]:
    """Return a file's log, or the useful frames of a DLIS file, with the longest sonic first."""
    if not is_dlis(path):
        return [_open(path, options, notes, listed_as)]
    frames = read_dlis(path, notes)
    if len({frame.well for frame in frames}) > 1:
        names = [frame.well for frame in frames]
        wanted = options.well_name or WellName(listed_as).among(names)
        frames = [frames[n] for n in rows_of(names, wanted, path, "well", "--well-name")]
    sonics = {plain_name(options.sonic)} if options.sonic else set(kinds.SONIC.aliases)
    known = {plain_name(name) for name in (options.density, options.gamma_ray) if name}
    known |= {*sonics, *kinds.DENSITY.aliases, *kinds.GAMMA_RAY.aliases, *kinds.CALIPER.aliases}
    return joined_runs(frames, sonics, known, notes)


def _open(path: Path, options: LogOptions, notes: Notes, listed_as: str | None = None) -> LogFile:
    lines = read_lines(path, notes)
    if is_las(lines) or path.suffix.lower() == ".las":
        log = read_las(path, lines, notes)
        if options.well_name and plain_well_name(options.well_name) != plain_well_name(log.well):
            notes.assume(
                f"{path.name} is of the well {log.well}, and is taken for {options.well_name}"
            )
        return log
    return read_log_table(path, WellName(options.well_name, guessed=listed_as or ""), notes)
