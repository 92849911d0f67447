"""The main job: a velocity file in, a porosity store out."""

import operator
import time
from collections.abc import Callable
from functools import partial, reduce
from os import PathLike
from pathlib import Path
from typing import Any

from dask.system import CPU_COUNT
from pydantic import PositiveInt

from seisporo.engine.job import Job
from seisporo.engine.job_file import with_job_file
from seisporo.engine.plan import make_plan
from seisporo.engine.scheduling import run_tiles
from seisporo.engine.summary import Summary, note_losses, summarise
from seisporo.engine.tile import map_tile
from seisporo.errors import InputError, Notes
from seisporo.io.options import Options, parse_options
from seisporo.io.staging import check_destination, staged
from seisporo.io.store import StoreWriter


class _Resources(Options):
    workers: PositiveInt = CPU_COUNT
    tile_traces: PositiveInt | None = None
    overwrite: bool = False


def map_volume(
    velocity: str | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    workers: int | None = None,
    tile_traces: int | None = None,
    overwrite: bool | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Summary:
    """Map a velocity file to a zarr store of porosity and its bounds, tile by tile.

    This is what `seisporo map` runs. The store appears only once it is complete.

    Args:
        velocity: Any file that `open_velocity` reads.
        output: The store to write.
        config: A TOML job file with any of these arguments. Those given here win.
        workers: Threads to use. By default one for each core.
        tile_traces: Most traces in a tile, which is also a chunk of the store. By default a tile
            holds about a million samples. Neither this nor `workers` changes the result.
        overwrite: Replace `output` if it is a seisporo store.
        progress: Called with the number of finished tiles and the number of all tiles.
        **options: Every option of `seisporo map --help`, with underscores: ``domain="time"``,
            ``velocity_type="rms"``, ``clay=0.3``, ``seabed="seabed.txt"``, ``delta=0.05``,
            ``checkshot="well.txt"``, ``well_xy=(x, y)``, ``dz=10`` and so on. Model parameters
            go in the dictionary ``params``, the trend's in ``trend``, and ``zones`` is a list of
            dictionaries. ``model`` may be a `Model` of your own.
            Lengths are in m, and times in s.

    Raises:
        InputError: A file or an option is wrong. Nothing has been written or changed.
    """
    started = time.perf_counter()
    running = {"workers": workers, "tile_traces": tile_traces, "overwrite": overwrite}
    options = with_job_file(config, {"velocity": velocity, "output": output, **running, **options})
    velocity, output = options.pop("velocity", None), options.pop("output", None)
    resources = parse_options(_Resources, {name: options.pop(name, None) for name in running})
    job, overwrite = parse_options(Job, options), resources.overwrite
    if velocity is None or output is None:
        raise InputError(
            f"There is no {'velocity to read' if velocity is None else 'store to write'}.",
            "Give VELOCITY and OUT.zarr, or set velocity and output in the job file.",
        )
    if not isinstance(velocity, str | PathLike):
        raise InputError(
            f"map_volume reads a file, and was given a {type(velocity).__name__}.",
            "Use porosity() on arrays, or save it with .to_zarr() first.",
        )
    velocity, output = Path(velocity), Path(output)
    check_destination(output, overwrite, [velocity, *map(Path, job.file_names)])
    notes = Notes()
    plan = make_plan(velocity, job, notes)
    notes.warn()

    survey, axis = plan.survey, plan.axis
    longest = max(axis.size, plan.conditioning.volume.axis.size)
    tile_shape = survey.tile_shape(longest, resources.tile_traces)
    variables = {name: (dtype, plan.rock.attributes(name)) for name, dtype in plan.dtypes.items()}
    with staged(output, overwrite) as folder:
        store = StoreWriter(folder, survey, axis, tile_shape, variables, plan.provenance())
        tallies = run_tiles(
            partial(map_tile, plan, store),
            list(survey.windows(tile_shape)),
            resources.workers,
            progress or (lambda done, total: None),
        )
        tally = reduce(operator.add, tallies)
        note_losses(plan, tally, notes)
        summary = summarise(plan, tally, notes, output, time.perf_counter() - started)
        store.finish(
            {
                "assumptions": summary.assumptions,
                "warnings": summary.warnings,
                "flag_shares": summary.flag_shares,
                "velocity_misfit": summary.misfit,
            }
        )
    notes.warn()
    return summary
