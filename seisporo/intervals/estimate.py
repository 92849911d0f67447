"""Decide how an interval's porosity and range are made, from its sums, its store and its wells."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32
from seisporo.core.errors import Notes
from seisporo.core.flags import Flag
from seisporo.core.options.jobs import IntervalJob
from seisporo.intervals import field_data
from seisporo.intervals.beds import Beds
from seisporo.intervals.cells import USUAL_DIP
from seisporo.intervals.contents import Contents, contents_of
from seisporo.intervals.kriging import KrigedPorosity, WellMeans
from seisporo.intervals.kriging_prior import KrigingPrior
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.profiles import StoreProfile, read_profiles
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.realisations import Simulation
from seisporo.intervals.resolution import measure_contrast, measure_resolution
from seisporo.intervals.seismic_porosity import PorosityField, SeismicPorosity, Velocity
from seisporo.intervals.stored_maps import StoredMaps
from seisporo.intervals.traces import Pilot, Traces, has_net_rock
from seisporo.inversion.calibration.records import BED_CLASSES, Crossing

_NEARLY_WHOLE = 1.1
_THINNEST_WITH_BEDS = 5.0
"""The least logged thickness in m at which a crossing has enough beds to show their spread."""


Sums = Mapping[str, Float32]


class Wells(NamedTuple):
    crossings: dict[str, Crossing]
    are_listed: bool
    """True if the wells were read for this interval. A calibration's wells ignore the contact."""


class Estimate(NamedTuple):
    simulation: Simulation
    at: Callable[[Array, Sums], Simulation]
    """A function that returns the simulation for other traces, from their flat indices and sums."""
    kriged: KrigedPorosity | None
    wells: dict[str, Crossing]
    """The wells that were kriged, in the order of the kriging."""
    has_range: bool
    remarks: list[str]
    """The lines of the summary that say what the range rests on."""


class _Stated(NamedTuple):
    """A porosity that has no known error."""

    mean: Array
    spreads: tuple[Array, Array]
    anchors: Array = np.empty(0, np.int64)

    def draw(self, chosen: Array, fields: object) -> dict[str, Array]:
        return {}


def estimate_interval(
    plan: IntervalPlan,
    stored: StoredMaps,
    zone: int | None,
    rock: str | None,
    wells: Wells,
    job: IntervalJob,
    subject: str,
    notes: Notes,
) -> Estimate | None:
    """Return the estimate, or None if the interval has no net rock or its sums need no addition."""
    options, origin, legs = job.errors, plan.origin, plan.origin.legs(zone)
    has_porosity = has_net_rock(stored) if wells.crossings else np.empty(0, bool)
    places = {n: plan.cells.nearest((c.x, c.y), has_porosity) for n, c in wells.crossings.items()}
    reach = 4 * np.hypot(options.depth_error, options.contact_error)
    pilot = Pilot.of(plan, stored, [own for own in places.values() if own is not None], reach)
    if not pilot.area.any():
        return None
    sums = {name: stored[name].flat[pilot.flat_index] for name in stored}
    traces = Traces.of(plan, sums, pilot.flat_index, bool(legs))._replace(area=pilot.area)
    crossings, means = _well_means(plan, traces, wells, places, job, subject, notes)
    knows_porosity = bool(crossings) or bool(np.isfinite(traces.q10 + traces.q90).all())
    errors = options.depth_error, options.thickness_error, options.contact_error
    has_range = (
        knows_porosity
        or any(errors)
        or bool(options.net_to_gross_error or options.saturation_error)
    )
    if not knows_porosity and (has_range or options.velocity_error or options.resolution):
        notes.warn(
            f"The store has no q10 and q90 in {subject}, so no range allows for the error of its "
            "porosity or velocity. Map with --rock or --calibration, or give --wells."
        )
    seabed = cache(partial(_seabed, plan, traces, notes))
    of_co2 = seabed() if job.contents.storage_efficiency else 0.0
    contents, remarks = contents_of(traces, sums, legs, job, of_co2, subject, notes)
    if not (has_range or plan.summation.sorts_samples or remarks):
        return None
    profiles = cache(partial(read_profiles, plan.summation, traces, pilot.profiled))
    velocity = _velocity(origin, profiles, job, remarks) if knows_porosity else Velocity(0, 0, 0)
    length = options.correlation_length or field_data.CORRELATION_LENGTH
    floor = seabed() if velocity.resolution or crossings else 0.0
    fluid = origin.fluid_effect(zone, rock, traces.mean(traces.porosity))
    contrast, is_whole = 0.0, traces.mean(traces.host) < _NEARLY_WHOLE * traces.mean(traces.whole)
    if rock and velocity.resolution and is_whole and not origin.is_fitted_to_cube:
        contrast = measure_contrast(profiles(), velocity.resolution, origin, floor, fluid.slowing)
    seismic = SeismicPorosity(
        traces,
        origin,
        rock,
        velocity,
        floor,
        contrast,
        fluid,
        origin.was_fitted_in(zone, rock),
        options.depth_error,
        length,
    )
    kriged = (
        KrigedPorosity(KrigingPrior(seismic, options.correlation_length), means)
        if crossings
        else None
    )
    _note_thinness(seismic, bool(crossings), subject, remarks, notes)
    thick = {
        n: c
        for n, c in zip(means.trace.tolist(), crossings.values(), strict=True)
        if c.logged * (c.base - c.top) >= _THINNEST_WITH_BEDS
    }
    cutoff = job.between.cutoff if plan.summation.sorts_samples else None

    def simulate(
        at_traces: SeismicPorosity, flat: Sums, held: Contents, whole: Simulation | None
    ) -> Simulation:
        field: PorosityField = (
            at_traces if kriged is None else kriged.at(at_traces) if whole else kriged
        )
        if not knows_porosity:
            field = _Stated(at_traces.traces.porosity, (0 * at_traces.traces.porosity,) * 2)
        beds = _beds(cutoff, flat, at_traces, thick, traces.positions) if cutoff else None
        has_one_share = isinstance(job.between.net_to_gross, float)
        return Simulation(
            at_traces.traces, field, beds, held, options, has_one_share, pilot.simulated, whole
        )

    def at(index: Array, flat: Sums) -> Simulation:
        if np.array_equal(index, pilot.flat_index):
            return simulation
        other_traces = Traces.of(plan, flat, index, bool(legs))
        held = contents_of(other_traces, flat, legs, job, of_co2, subject, Notes(), contents)[0]
        return simulate(replace(seismic, traces=other_traces), flat, held, simulation)

    simulation = simulate(seismic, sums, contents, None)
    if simulation.beds:
        source = "the wells' logs" if thick else "the store's samples and public logs (--wells)"
        spread = simulation.beds.whole_spread
        remarks.append(f"the beds' porosity has a spread of {spread:.3f}, from {source}")
    return Estimate(simulation, at, kriged, crossings, has_range, remarks)


def _well_means(
    plan: IntervalPlan,
    traces: Traces,
    wells: Wells,
    places: Mapping[str, int | None],
    job: IntervalJob,
    subject: str,
    notes: Notes,
) -> tuple[dict[str, Crossing], WellMeans]:
    """Return the wells that lie at a trace with a porosity, and their means in the same order."""
    for name in (name for name, place in places.items() if place is None):
        notes.warn(
            f"Well {name} is left out: the store has no porosity where it crosses {subject}."
        )
    kept = {
        name: crossing for name, crossing in wells.crossings.items() if places[name] is not None
    }
    trace = traces.flat_index.searchsorted(np.array([places[name] for name in kept], np.int64))
    # On average a normal error moves a horizon by 0.8 standard deviations.
    moved = 0.8 * np.hypot(job.errors.depth_error, job.errors.thickness_error / 2)
    porosity, logged, is_checked, invasion = (
        np.array([getattr(crossing, name) for crossing in kept.values()], np.float64)
        for name in ("porosity", "logged", "is_checked", "invasion")
    )
    offset = np.array(
        [plan.cells.distance_off_line((crossing.x, crossing.y)) for crossing in kept.values()]
    )
    misplaced = (1 - is_checked) * np.minimum(
        np.hypot(moved, USUAL_DIP * offset) / traces.host[trace], 1
    )
    if not wells.are_listed and misplaced.any():
        notes.warn(
            "The calibration's wells were averaged between horizons that may be wrong, so they "
            "count for less. With --wells, they are moved onto the sand of their logs."
        )
    return kept, WellMeans(
        trace,
        porosity,
        logged,
        misplaced,
        offset,
        invasion,
        np.full(trace.size, not wells.are_listed),
    )


def _velocity(
    origin: Provenance,
    profiles: Callable[[], list[StoreProfile]],
    job: IntervalJob,
    remarks: list[str],
) -> Velocity:
    """Return the velocity's resolution and error, and add their sources to the `remarks`.

    A value stated for this job comes first, then one stated to `map`, then a measured or usual one.
    """
    quantity = origin.quantity
    measured = origin.calibration.cube if origin.calibration else None
    at_wells = "as measured at the calibration's wells"
    resolutions = {
        "as stated": job.errors.resolution,
        "as stated for the store": origin.job.get("resolution"),
        at_wells: measured.resolution if measured else None,
    }
    source, resolution = next(((s, v) for s, v in resolutions.items() if v is not None), ("", None))
    is_estimated = resolution is None
    if resolution is None:
        resolution = measure_resolution(profiles())
        source = "estimated from the store's smoothness; state it if you can (--resolution)"
    remarks.append(f"a resolution of {resolution:g} m, {source}")
    errors = {
        "as stated": job.errors.velocity_error,
        "as stated for the store": origin.stated_error or None,
    }
    errors["assumed from field data (--velocity-error)"] = field_data.VELOCITY_ERROR
    source, error = next((s, v) for s, v in errors.items() if v is not None)
    lateral = error * np.sqrt(1 - field_data.SHARED_VELOCITY_ERROR)
    if origin.is_fitted_to_cube and "stated" not in source:
        size = f" of {measured.error:.1%}, {at_wells}," if measured else ""
        remarks.append(f"the {quantity} error{size} is already in the calibration's range")
        return Velocity(resolution, 0.0, measured.scatter if measured else lateral, is_estimated)
    remarks.append(f"a{'n' * (quantity == 'impedance')} {quantity} error of {error:.1%}, {source}")
    return Velocity(resolution, error, lateral, is_estimated)


def _seabed(plan: IntervalPlan, traces: Traces, notes: Notes) -> float:
    """Return the depth of the seabed. An older store shows it only by its water flag."""
    task = plan.summation
    if plan.origin.seabed is not None:
        return plan.origin.seabed
    if "flags" in task.variables and task.axis.domain == "depth":
        middle = np.unravel_index(traces.flat_index[traces.area.size // 2], plan.cells.survey.shape)
        flags = task.read(task.variables["flags"], tuple(slice(int(n), int(n) + 1) for n in middle))
        if (is_water := (np.nan_to_num(flags[0]).astype(np.uint8) & Flag.WATER) > 0).any():
            return float(task.axis.values[is_water].max())
    notes.assume("burial counts from sea level, as the store does not show its seabed")
    return 0.0


def _note_thinness(
    seismic: SeismicPorosity, has_wells: bool, subject: str, remarks: list[str], notes: Notes
) -> None:
    traces, resolution = seismic.traces, seismic.velocity.resolution
    lean, thickness = traces.mean(seismic.lean), traces.mean(traces.host)
    removed = traces.mean(seismic.surroundings)
    if abs(removed) >= 0.0005 and not has_wells:
        remarks.append(
            f"allowing for the rock above and below moves the porosity by {-removed:+.3f}"
        )
    if lean >= 0.005 and not has_wells:
        remarks.append(f"the trend with burial has {lean:.0%} of the weight in the porosity")
    if thickness < resolution:
        support = "the wells" if has_wells else "burial" if lean else ""
        leaning = f"the porosity leans on {support}, and " * bool(support)
        notes.warn(
            f"{subject[0].upper()}{subject[1:]} is {thickness:.0f} m thick, and the "
            f"{seismic.origin.quantity} resolves only {resolution:g} m. "
            f"{1 - traces.mean(seismic.resolved):.0%} of what it shows there is the rock above and "
            f"below, so {leaning}the range is wider."
            + " Wells would narrow it (--wells)." * (not has_wells)
            + " That resolution is only an estimate (--resolution)." * seismic.velocity.is_estimated
        )


def _beds(
    cutoff: float,
    sums: Sums,
    seismic: SeismicPorosity,
    wells: Mapping[int, Crossing],
    places: Array,
) -> Beds:
    """Return the beds at the traces of `seismic`. The key of each well is its row in `places`."""
    if wells:
        return Beds.from_logs(
            cutoff, [*wells.values()], places[list(wells)], seismic.traces.positions
        )
    classes = np.column_stack([sums[f"class_{number}"] for number in range(BED_CLASSES)])
    return Beds.from_samples(cutoff, classes, seismic.prior)
