"""Decide how an interval's porosity and range are made, from its sums, its store and its wells."""

from collections.abc import Callable, Mapping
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
from seisporo.intervals.contents import contents_of
from seisporo.intervals.kriging import KrigedPorosity, WellMeans
from seisporo.intervals.kriging_prior import KrigingPrior
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.profiles import Profile, read_profiles
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.realisations import Simulation
from seisporo.intervals.resolution import measure_contrast, measure_resolution
from seisporo.intervals.seismic_porosity import PorosityField, SeismicPorosity, Velocity
from seisporo.intervals.traces import Traces
from seisporo.inversion.calibration.records import BED_CLASSES, Crossing

_NEARLY_WHOLE = 1.1
_THINNEST_WITH_BEDS = 5.0
"""A crossing of fewer m than this has too few beds to show their spread."""


class Wells(NamedTuple):
    crossings: dict[str, Crossing]
    are_listed: bool
    """Whether they were read for this interval. Those of a calibration know no contact."""


class Estimate(NamedTuple):
    simulation: Simulation
    seismic: SeismicPorosity
    kriged: KrigedPorosity | None
    wells: dict[str, Crossing]
    """The wells that were kriged, in their order."""
    has_range: bool
    remarks: list[str]
    """These lines of the summary say what the range rests on."""


class _Stated(NamedTuple):
    """A porosity that has no known error."""

    mean: Array
    spreads: tuple[Array, Array]
    anchors: Array = np.empty(0, np.int64)

    def draw(self, chosen: Array, fields: object) -> dict[str, Array]:
        return {}


def estimate_interval(
    plan: IntervalPlan,
    sums: dict[str, Float32],
    zone: int | None,
    rock: str | None,
    wells: Wells,
    job: IntervalJob,
    subject: str,
    notes: Notes,
) -> Estimate | None:
    """Return None if the interval holds no net rock, or if there is nothing to add to its sums."""
    options, origin, legs = job.errors, plan.origin, plan.origin.legs(zone)
    traces = Traces.of(plan, sums, bool(legs))
    if not traces.area.any():
        return None
    crossings, means = _well_means(plan, traces, wells, job, subject, notes)
    knows_porosity = bool(crossings) or bool(np.isfinite(traces.q10 + traces.q90).all())
    errors = options.depth_error, options.thickness_error, options.contact_error
    has_range = (
        knows_porosity
        or any(errors)
        or bool(options.net_to_gross_error or options.saturation_error)
    )
    if not knows_porosity and (has_range or options.velocity_error or options.resolution):
        notes.doubt(
            f"The store has no q10 and q90 in {subject}, so no range allows for the error of its "
            "porosity or velocity. Map with --rock or --calibration, or give --wells."
        )
    seabed = cache(partial(_seabed, plan, traces, notes))
    floor = seabed() if job.contents.storage_efficiency else 0.0
    contents, remarks = contents_of(traces, sums, legs, job, floor, subject, notes)
    if not (has_range or plan.summation.sorts_samples or remarks):
        return None
    profiles = cache(partial(read_profiles, plan.summation, traces))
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
    field: PorosityField = kriged or seismic
    if not knows_porosity:
        field = _Stated(traces.porosity, (0 * traces.porosity,) * 2)
    _note_thinness(seismic, bool(crossings), subject, remarks, notes)
    beds = _beds(
        plan,
        sums,
        seismic,
        dict(zip(means.trace.tolist(), crossings.values(), strict=True)),
        job.between.cutoff,
        remarks,
    )
    has_one_share = isinstance(job.between.net_to_gross, float)
    simulation = Simulation(traces, field, beds, contents, options, has_one_share)
    return Estimate(simulation, seismic, kriged, crossings, has_range, remarks)


def _well_means(
    plan: IntervalPlan, traces: Traces, wells: Wells, job: IntervalJob, subject: str, notes: Notes
) -> tuple[dict[str, Crossing], WellMeans]:
    """Return the wells that lie at a trace with a porosity, and their means in the same order."""
    has_porosity = np.zeros(plan.cells.survey.size if wells.crossings else 0, bool)
    has_porosity[traces.flat_index if wells.crossings else slice(None)] = True
    places = {n: plan.cells.nearest((c.x, c.y), has_porosity) for n, c in wells.crossings.items()}
    for name in (name for name, place in places.items() if place is None):
        notes.doubt(
            f"Well {name} is left out: the store has no porosity where it crosses {subject}."
        )
    kept = {name: own for name, own in wells.crossings.items() if places[name] is not None}
    trace = traces.flat_index.searchsorted(np.array([places[name] for name in kept], np.int64))
    # On average a normal error moves a horizon by 0.8 standard deviations.
    moved = 0.8 * np.hypot(job.errors.depth_error, job.errors.thickness_error / 2)
    porosity, logged, is_checked, invasion = (
        np.array([getattr(own, name) for own in kept.values()], np.float64)
        for name in ("porosity", "logged", "is_checked", "invasion")
    )
    offset = np.array([plan.cells.distance_off_line((own.x, own.y)) for own in kept.values()])
    misplaced = (1 - is_checked) * np.minimum(
        np.hypot(moved, USUAL_DIP * offset) / traces.host[trace], 1
    )
    if not wells.are_listed and misplaced.any():
        notes.doubt(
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
    origin: Provenance, profiles: Callable[[], list[Profile]], job: IntervalJob, remarks: list[str]
) -> Velocity:
    """Return the first known of what is stated here, was stated to `map`, and was measured."""
    quantity = origin.quantity
    measured = origin.calibration.cube if origin.calibration else None
    at_wells = "as measured at the calibration's wells"
    resolutions = {
        "as stated": job.errors.resolution,
        "as stated for the store": origin.job.get("resolution"),
        at_wells: measured.resolution if measured else None,
    }
    source, resolution = next(((s, v) for s, v in resolutions.items() if v is not None), ("", None))
    if resolution is None:
        resolution = measure_resolution(profiles())
        source = "from the store's own smoothness, which may flatter it (--resolution)"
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
        remarks.append(f"the {quantity} error{size} is part of the calibration's own")
        return Velocity(resolution, 0.0, measured.scatter if measured else lateral)
    remarks.append(f"a{'n' * (quantity == 'impedance')} {quantity} error of {error:.1%}, {source}")
    return Velocity(resolution, error, lateral)


def _seabed(plan: IntervalPlan, traces: Traces, notes: Notes) -> float:
    """Return the depth from which burial counts. An older store shows it only by its water."""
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
        notes.doubt(
            f"{subject[0].upper()}{subject[1:]} is {thickness:.0f} m thick, and the "
            f"{seismic.origin.quantity} resolves only {resolution:g} m. "
            f"{1 - traces.mean(seismic.resolved):.0%} of what it shows there is the rock above and "
            f"below, so {leaning}the range is wider."
            + " Wells would narrow it (--wells)."
            * (not has_wells)
        )


def _beds(
    plan: IntervalPlan,
    sums: dict[str, Float32],
    seismic: SeismicPorosity,
    crossings: Mapping[int, Crossing],
    cutoff: float | None,
    remarks: list[str],
) -> Beds | None:
    if not (cutoff and plan.summation.sorts_samples):
        return None
    # Nothing else needs the classes, so they leave the sums and free their memory.
    classes = [sums.pop(f"class_{number}") for number in range(BED_CLASSES)]
    thick = {
        n: c for n, c in crossings.items() if c.logged * (c.base - c.top) >= _THINNEST_WITH_BEDS
    }
    if thick:
        beds, source = Beds.from_logs(cutoff, thick, seismic.traces.positions), "the wells' logs"
    else:
        classes = [np.ravel(own)[seismic.traces.flat_index] for own in classes]
        beds = Beds.from_samples(cutoff, np.column_stack(classes), seismic.prior)
        source = "the store's samples and public logs (--wells)"
    remarks.append(f"the beds' porosity has a spread of {beds.whole_spread:.3f}, from {source}")
    return beds
