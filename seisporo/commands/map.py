"""The main job: a velocity file in, a porosity store out."""

import time
from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import Any, Unpack

from seisporo.commands.job_file import with_job_file
from seisporo.commands.map_summary import Summary, finished_before, note_losses, outcome, summarise
from seisporo.core.errors import InputError, Notes
from seisporo.core.location import Location, absolute, locate
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.keywords import MapKeywords
from seisporo.core.options.parser import parse_job
from seisporo.engine.plan import Plan, input_files, make_plan
from seisporo.engine.repair import repair
from seisporo.engine.scheduler import Scheduler, open_scheduler
from seisporo.engine.tally import Tally
from seisporo.engine.tile import map_tile
from seisporo.inversion.recipe import make_recipe
from seisporo.store.checksums import Check
from seisporo.store.destination import Destination
from seisporo.store.tiling import Tiling
from seisporo.store.writer import Store

Progress = Callable[[int, int], None]


def map_volume(
    velocity: str | PathLike[str] | None = None,
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **options: Unpack[MapKeywords],
) -> Summary:
    """Map a velocity file to a zarr store of porosity, tile by tile.

    This is what `seisporo map` runs. It uses the active dask `Client` if there is one, and else a
    thread for each core. Neither that nor the size of the tiles changes a value.

    Args:
        velocity: Any file that `open_velocity` reads. With ``quantity="impedance"`` it holds that,
            and ``velocity_model`` may name a file that gives its depths.
        output: The store to write: a folder, or a URL such as ``s3://bucket/porosity.zarr``.
        config: A TOML job file with any of these arguments, or a store whose job is to run again.
            Arguments given here win.
        progress: Called with the number of finished tiles and the number of all tiles.
        **options: Every option of `seisporo map --help`, with underscores: ``domain="time"``,
            ``velocity_type="rms"``, ``clay=0.3``, ``calibration="north-sea"``, ``dz=10``,
            ``inline_range=(100, 200)``, ``workers=4``, ``overwrite=True``, ``resume=True`` and so
            on. Lengths are in m, and times in s. ``params`` and ``trend`` are dictionaries,
            ``zones`` is a list of them, and ``model`` may be a `Model` of your own.

    Raises:
        InputError: A file or an option is wrong. No store is left behind.
        OSError: The run broke off. Its finished tiles are kept for ``resume=True``.
    """
    started = time.perf_counter()
    given = with_job_file(config, {"velocity": velocity, "output": output, **options})
    source, target = _locations(given.pop("velocity", None), given.pop("output", None))
    job, notes = parse_job(MapJob, given), Notes()
    recipe, running = make_recipe(job.rock), job.running
    inputs = [source, *map(locate, input_files(recipe, job))]
    destination = Destination(target, running.overwrite, running.resume, running.sync)
    with (
        destination.claimed(inputs),
        open_scheduler(running.scheduler, running.workers, absolute(target)) as scheduler,
    ):
        plan = make_plan(source, job, recipe, notes)
        notes.warn()
        attributes = plan.provenance()
        earlier = destination.earlier_run()
        tiling = plan.tiling(running.tile_traces)
        if earlier and "tiling" in earlier and running.tile_traces is None:
            tiling = tiling.cut_like(earlier["tiling"])
        record = {"tiling": tiling}
        resumes = destination.continues(earlier, attributes | record)
        if resumes and earlier and earlier["finished"]:
            mended = repair(plan, destination.folder, scheduler)
            destination.finish(None)
            return finished_before(plan, earlier, target, mended)
        store, group, laid_out = _open_store(destination, plan, tiling, attributes, record, resumes)
        try:
            tally = _run(plan, store, scheduler, resumes, progress)
            _check_inputs(attributes, plan.provenance(), notes)
        except InputError:
            if not resumes:  # it would fail again, and a mended input cannot be resumed
                destination.abandon()
            raise
        except BaseException as error:
            error.add_note("The finished tiles are kept. Run the same job with --resume to go on.")
            raise
        note_losses(plan, tally, notes)
        summary = summarise(plan, tally, notes, target, time.perf_counter() - started)
        store.write_manifest(laid_out)
        destination.finish(group | {"attributes": attributes | outcome(summary)})
    notes.warn()
    return summary


def _check_inputs(before: dict[str, Any], after: dict[str, Any], notes: Notes) -> None:
    changed = {name for name in before if before[name] != after[name]}
    if changed - {"inputs_modified"}:
        raise InputError("An input changed during the run.", "Run again once it is still.")
    if changed:  # a backup or a copy does that, and is no reason to lose a night's work
        notes.doubt(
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


def _open_store(
    destination: Destination,
    plan: Plan,
    tiling: Tiling,
    attributes: dict[str, Any],
    record: dict[str, Any],
    resumes: bool,
) -> tuple[Store, dict[str, Any], dict[str, Check]]:
    """The store, ready for its tiles, the metadata of its group, and what was written so far."""
    if not resumes:
        destination.start()
    store = Store(destination.folder, tiling, plan.variables)
    group = store.describe(plan.survey, plan.axis, attributes | {"finished": False})
    if resumes:
        store.folder.prepare()
    else:
        destination.clear(group)
    laid_out = store.lay_out(plan.survey, plan.axis, group)
    destination.mark_started(record)
    return store, group, laid_out


def _run(
    plan: Plan, store: Store, scheduler: Scheduler, resumes: bool, progress: Progress | None
) -> Tally:
    size, total, count, done = store.tiling.size, None, 0, set()

    def collect(tally: Tally) -> None:
        nonlocal total, count
        total, count = tally if total is None else total + tally, count + 1

    def report(tally: Tally | None = None) -> None:
        if tally:
            collect(tally)
        if progress:
            progress(count, size)

    for number, result in store.done_tiles() if resumes else ():
        collect(Tally.from_json(result))
        done.add(number)
    report()
    waiting = [number for number in range(size) if number not in done] if done else range(size)
    scheduler(partial(map_tile, plan, store), waiting, report)
    assert total is not None
    return total
