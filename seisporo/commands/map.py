"""Run `seisporo map`: read a velocity file, and write a store of porosity."""

import time
from os import PathLike
from typing import Any, Unpack

from seisporo.commands.job_file import with_job_file
from seisporo.commands.map_summary import Summary, finished_before, note_losses, outcome, summarise
from seisporo.core.errors import InputError, Notes, strictly
from seisporo.core.location import Location, absolute, locate
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.keywords import MapKeywords
from seisporo.core.options.parser import parse_job
from seisporo.engine.plan import input_files
from seisporo.engine.repair import repair
from seisporo.engine.run import Progress, Run
from seisporo.engine.scheduler import open_scheduler
from seisporo.inversion.recipe import make_recipe
from seisporo.store.destination import Destination


def map_volume(
    velocity: str | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[MapKeywords],
) -> Summary:
    """Map a velocity file to a zarr store of porosity, tile by tile.

    This is what `seisporo map` runs. It uses the active dask `Client` if there is one, and
    otherwise a thread for each core. The result depends neither on that choice nor on the size of
    the tiles.

    Args:
        velocity: Any file that `open_velocity` reads. With ``quantity="impedance"`` it holds
            impedance, and ``velocity_model`` may name a velocity file that gives its depths.
        output: The store to write: a folder, or a URL such as ``s3://bucket/porosity.zarr``.
        config: A TOML job file with any of these arguments, or a store whose job is to run again.
            Arguments given here override it.
        progress: A function that is called with the number of finished tiles and the number of all
            tiles.
        **options: Every option of `seisporo map --help`, with underscores: ``domain="time"``,
            ``velocity_type="rms"``, ``clay=0.3``, ``calibration="north-sea"``, ``dz=10``,
            ``inline_range=(100, 200)``, ``workers=4``, ``overwrite=True``, ``resume=True`` and so
            on. Lengths are in m, and times in s. ``params`` and ``trend`` are dictionaries,
            ``zones`` is a list of them, and ``model`` may be a `Model` of your own.

    Returns:
        A `Summary` of the run. Print it for the text that the command shows.

    Raises:
        InputError: A file or an option is wrong. No store is left behind.
        OSError: The run broke off. Its finished tiles are kept for ``resume=True``.

    Examples:
        >>> summary = seisporo.map_volume("velocity.sgy", "shaly.zarr", domain="depth", clay=0.3)
        >>> round(summary.flag_shares["water"], 2)
        0.06
    """
    started = time.perf_counter()
    given = with_job_file(config, {"velocity": velocity, "output": output, **options})
    source, target = _locations(given.pop("velocity", None), given.pop("output", None))
    job = parse_job(MapJob, given)
    recipe, running = make_recipe(job.rock), job.running
    inputs = [source, *map(locate, input_files(recipe, job))]
    destination = Destination(target, running.overwrite, running.resume, running.sync)
    with (
        strictly(running.strict),
        destination.claimed(inputs),
        open_scheduler(running.scheduler, running.workers, absolute(target)) as scheduler,
    ):
        run = Run(source, job, recipe, destination, scheduler)
        run.notes.issue_warnings()
        resumes = run.continues_earlier()
        if resumes and run.earlier and run.earlier["finished"]:
            mended = repair(run.plan, destination.folder, scheduler)
            destination.finish(None)
            return finished_before(run.plan, run.earlier, target, mended)
        run.open_store(resumes)
        try:
            tally = run.map_tiles(progress)
            _check_inputs(run.attributes, run.plan.provenance(), run.notes)
        except InputError:
            if not resumes:  # a resume would fail again, or refuse a corrected input
                destination.abandon()
            raise
        except BaseException as error:
            error.add_note("The finished tiles are kept. Run the same job with --resume to go on.")
            raise
        note_losses(run.plan, tally, run.notes)
        if running.strict:
            run.notes.issue_warnings()
        summary = summarise(run.plan, tally, run.notes, target, time.perf_counter() - started)
        run.finish(outcome(summary, run.plan, tally))
    run.notes.issue_warnings()
    return summary


def _check_inputs(before: dict[str, Any], after: dict[str, Any], notes: Notes) -> None:
    changed = {name for name in before if before[name] != after[name]}
    if changed - {"inputs_modified"}:
        raise InputError("An input changed during the run.", "Run again once it is still.")
    if changed:  # a backup or a copy can change the modification time, so keep the result
        notes.warn(
            "An input was touched during the run. A sample of it is unchanged, but if it was "
            "edited, map it again."
        )


def _locations(velocity: Any, output: Any) -> tuple[Location, Location]:
    if velocity is None or output is None:
        raise InputError(
            f"There is no {'velocity to read' if velocity is None else 'store to write'}.",
            "Give VELOCITY and OUT.zarr, or set velocity and output in the job file.",
        )
    for given in (velocity, output):
        if not isinstance(given, str | PathLike):
            raise InputError(
                f"map_volume works on files, and was given a {type(given).__name__}.",
                "Use porosity() on arrays, or save them with .to_zarr() first.",
            )
    return locate(velocity), locate(output)
