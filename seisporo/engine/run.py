"""Run a job, from its inputs to a store with all of its tiles.

A job first assumes that a large SEG-Y file is the sorted cube that a few of its headers suggest. If
another header contradicts that, the job scans all headers and plans again.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.location import Location, absolute
from seisporo.core.options.jobs import MapJob
from seisporo.core.tasks import Scheduler
from seisporo.engine.plan import Plan, make_plan
from seisporo.engine.tally import Tally
from seisporo.engine.tile import map_tile
from seisporo.inversion.recipe import Recipe
from seisporo.io.volumes.access import Access, IrregularHeadersError
from seisporo.store.destination import Destination
from seisporo.store.tiling import Tiling
from seisporo.store.writer import Store

Progress = Callable[[int, int], None]


class Run:
    """One run of a job. Creating it plans the job, and writes nothing to the store."""

    plan: Plan
    _tiling: Tiling
    attributes: dict[str, Any]
    """The attributes that the store has from the start of the job."""

    def __init__(
        self,
        source: Location,
        job: MapJob,
        recipe: Recipe,
        destination: Destination,
        scheduler: Scheduler,
    ) -> None:
        self._source, self._job, self._recipe = source, job, recipe
        self._destination, self._scheduler = destination, scheduler
        self.earlier, self.notes = destination.earlier_run(), Notes()
        # An earlier run that recorded no list of scanned files has scanned every file.
        scanned = self.earlier.get("scanned") if self.earlier else []
        self._scanned = None if scanned is None else frozenset(scanned)
        try:
            self._make_plan()
        except InputError:
            if not (self.earlier and self.earlier.get("finished") and job.region.stated):
                raise
            # A job on a region may have finished without reading the headers that the scan refuses.
            self._scanned = frozenset()
            self._make_plan()
        if self.earlier and "tiling" in self.earlier and job.running.tile_traces is None:
            self._tiling = self._tiling.cut_like(self.earlier["tiling"])

    def continues_earlier(self) -> bool:
        return self._destination.continues(self.earlier, self.attributes | {"tiling": self._tiling})

    def open_store(self, keeps_tiles: bool) -> None:
        plan, destination = self.plan, self._destination
        if not keeps_tiles:
            destination.start()
        self._store = Store(destination.folder, self._tiling, plan.variables)
        self._keeps_tiles = keeps_tiles
        self._group = self._store.describe(
            plan.survey, plan.axis, self.attributes | {"finished": False}
        )
        if keeps_tiles:
            self._store.folder.prepare()
        else:
            destination.clear(self._group)
        self._laid_out = self._store.lay_out(plan.survey, plan.axis, self._group)
        scanned = None if self._scanned is None else sorted(self._scanned)
        destination.mark_started({"tiling": self._tiling, "scanned": scanned})

    def map_tiles(self, progress: Progress | None) -> Tally:
        """Map the tiles that are not yet done, and then write the map positions that they read."""
        while True:
            try:
                tally = self._map_waiting(progress)
                break
            except IrregularHeadersError as error:
                self._start_over(error.file)
        if self.plan.survey.has_unread_positions:
            numbers = range(len(self._store.position_windows))
            self._scheduler(self._store.write_positions, numbers, self._laid_out.update)
        return tally

    def finish(self, outcome: Mapping[str, Any]) -> None:
        self._store.write_manifest(self._laid_out)
        self._destination.finish(self._group | {"attributes": {**self.attributes, **outcome}})

    def _make_plan(self, irregular: str | None = None) -> None:
        """Plan the job. From now on, scan all headers of the file that has proved `irregular`."""
        if irregular and self._scanned is not None:
            self._scanned |= {irregular}
        self.notes = Notes(warned=self.notes.warned)
        access = Access(self._scanned, self._scheduler, self._destination.scratch)
        try:
            self.plan = make_plan(self._source, self._job, self._recipe, access, self.notes)
        except IrregularHeadersError as error:  # planning reads a few traces too
            self._make_plan(error.file)
        self.attributes = self.plan.provenance()
        self._tiling = self.plan.tiling(self._job.running.tile_traces)

    def _start_over(self, file: str) -> None:
        """Plan again after a scan of `file`, and reopen the store.

        Finished tiles have checked their own headers, so they are kept if the grid is unchanged.
        """
        guess, attributes, tiling = self.plan, self.attributes, self._tiling
        self._make_plan(file)
        is_same = file == absolute(self._source) and attributes == self.attributes
        is_same = is_same and _have_one_grid(guess, self.plan)
        self._tiling = tiling if is_same else self._tiling
        self.open_store(is_same)

    def _map_waiting(self, progress: Progress | None) -> Tally:
        size, total, count, done = self._tiling.size, None, 0, set()

        def collect(tally: Tally) -> None:
            nonlocal total, count
            total, count = tally if total is None else total + tally, count + 1

        def report(tally: Tally | None = None) -> None:
            if tally:
                collect(tally)
            if progress:
                progress(count, size)

        for number, result in self._store.done_tiles() if self._keeps_tiles else ():
            collect(Tally.from_json(result))
            done.add(number)
        report()
        waiting = [number for number in range(size) if number not in done] if done else range(size)
        self._scheduler(partial(map_tile, self.plan, self._store), waiting, report)
        assert total is not None
        return total


def _have_one_grid(one: Plan, other: Plan) -> bool:
    def grid(plan: Plan) -> list[Any]:
        volume = plan.conditioning.volume
        read_at = list(volume.source.header_bytes.values())
        return [*volume.survey.labels.values(), volume.axis.values, plan.axis.values, read_at]

    first, second = grid(one), grid(other)
    return len(first) == len(second) and all(map(np.array_equal, first, second))
