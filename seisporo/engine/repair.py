"""Repair a finished store that has been damaged."""

from functools import partial

from seisporo.core.errors import InputError
from seisporo.core.positions import MAP
from seisporo.core.tasks import Scheduler
from seisporo.engine.plan import Plan
from seisporo.engine.tile import map_tile
from seisporo.store.checksums import read_manifest
from seisporo.store.folder import Folder
from seisporo.store.metadata import STRATA, array_descriptions, store_attributes
from seisporo.store.verification import faults_of
from seisporo.store.writer import Store


def repair(plan: Plan, folder: Folder, scheduler: Scheduler) -> list[str]:
    """Check every object of the store, rewrite the damaged ones, and return their keys."""
    if not (faults := faults_of(folder)):
        return []
    arrays = array_descriptions(folder)
    # A store from an earlier release lacks these variables, and is complete without them.
    lacking = {STRATA, "porosity_correction", "porosity_sand_correction"} - arrays.keys()
    variables = {name: each for name, each in plan.variables.items() if name not in lacking}
    store = Store(folder, plan.tiling(None).as_stored(arrays["flags"]), variables)
    group = store.describe(plan.survey, plan.axis, {})
    planned = group["consolidated_metadata"]["metadata"]
    if any(arrays.get(n, {}).get("shape") != array.get("shape") for n, array in planned.items()):
        raise InputError(
            f"{folder.location} is damaged at {min(faults)}, and this job has other variables.",
            "Map it again with --overwrite, and without --resume.",
        )
    if plan.survey.has_unread_positions and any(key.startswith(MAP) for key in faults):
        raise InputError(
            f"The map positions of {folder.location} are damaged, and its input cannot be scanned.",
            "Map it again with --overwrite, and without --resume.",
        )
    folder.prepare()
    laid_out = store.lay_out(plan.survey, plan.axis, group)
    if tiles := store.tiles_holding(faults):
        scheduler(partial(map_tile, plan, store), tiles, lambda _: None)
    if "checksums" in (store_attributes(folder) or {}):
        store.write_manifest((read_manifest(folder) or {}) | laid_out)
    folder.sync()
    return sorted(faults)
