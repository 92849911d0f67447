"""Format the lines of a printed calibration."""

from collections.abc import Mapping, Sequence

from seisporo.core.rock_types import formation_key
from seisporo.inversion.calibration.records import (
    CubeQuality,
    CurveRecord,
    Nearness,
    Score,
    WellRecord,
    ZoneRecord,
)

SCORE_LABELS = {
    "velocity": "from velocity",
    "good_hole": "  in good hole alone",
    "new_basin": "  in a basin left out",
    "formations": "with the formations",
    "gamma_ray": "with gamma ray",
    "sand": "known to be sand",
    "clean_sand": "known to be clean sand",
    "shale": "known to be shale",
    "carbonate": "known to be carbonate",
    "thin_sand": "the sand in a mixture",
    "global": "`global`, with no well here",
    "uncalibrated_sand": "uncalibrated, in sand",
    "gardner": "Gardner's rule",
}
CURVE_WORDS = {"mixture": "rock of unknown type", "thin_sand": "the sand in a mixture"}
CURVE_WORDS["clean_sand"] = "clean sand"
CURVE_WORDS |= {name: name for name in ("sand", "shale", "carbonate")}
_NOT_SHOWN = {"estimator", "quantiles_from", "velocity", "q10", "q90", "params"}
_HEADS = f"{'':<28} bins    RMS    bias  q10-q90  width"
_SHOWN_VELOCITIES = (2000, 2500, 3000, 3500, 4000)
_SHOWN_IMPEDANCES = (4000, 5500, 7000, 8500, 10000)
_SHOWN_BURIAL, _SHOWN_OFFSETS = 1500, 30


def curve_lines(curves: Mapping[str, CurveRecord], quantity: str | None) -> list[str]:
    shown, title, remark = _SHOWN_VELOCITIES, "porosity at m/s", f"({_SHOWN_BURIAL} m down)"
    if quantity:
        shown, title, remark = _SHOWN_IMPEDANCES, "porosity at", "(m/s)(g/cm3)"
    heading = "".join(f"{value:7}" for value in shown)
    lines = [f"{title:<16}{heading}  {remark}"] if curves else []
    for name, record in curves.items():
        values = "".join(f"{v:7.3f}" for v in record.curve.at(shown, _SHOWN_BURIAL).clip(0))
        source = f"{record.sites} site{'s' * (record.sites > 1)}" if record.sites else "`global`"
        lines.append(f"{name.replace('_', ' '):<16}{values}  from {source}")
    return lines


def cube_lines(cube: CubeQuality | None, quantity: str | None) -> list[str]:
    if cube is None:
        return []
    wells = f"the {'logs' if quantity else 'sonic'} of {cube.wells} well{'s' * (cube.wells > 1)}"
    return [
        f"its resolution is {cube.resolution:g} m, measured against {wells}",
        f"its {quantity or 'velocity'} error is {cube.error:.1%}: a bias of {cube.bias:+.1%}, and "
        f"a scatter of {cube.scatter:.1%} in bins of 50 m",
    ]


def offset_lines(curves: Mapping[str, CurveRecord], zones: Sequence[ZoneRecord]) -> list[str]:
    """Return a line for each offset. A zone that states its rock gets that rock's offset."""
    lines, offsets = [], dict(curves["mixture"].formations if curves else {})
    for zone in (zone for zone in zones if zone.curve_name != "mixture"):
        name, record = zone.formation, curves.get(zone.curve_name)
        offsets = {n: v for n, v in offsets.items() if formation_key(n) != formation_key(name)}
        if record:
            lines.append(
                f"{record.offset_in(name):+.3f} in {name}, for {CURVE_WORDS[zone.curve_name]}"
            )
    largest = sorted(offsets, key=lambda name: -abs(offsets[name]))[:_SHOWN_OFFSETS]
    lines += [
        f"{v:+.3f} in {n}, for {CURVE_WORDS['mixture']}" for n, v in offsets.items() if n in largest
    ]
    hidden = len(offsets) - len(largest)
    return lines + [f"and {hidden} smaller ones"] * bool(hidden)


def nearness_lines(plain: Nearness, with_formations: Nearness | None) -> list[str]:
    found = {"": plain, ", along the formations' tops": with_formations}
    return [_nearness(n, "mixture") + when for when, n in found.items() if n and n.strength]


def rock_nearness_lines(curves: Mapping[str, CurveRecord]) -> list[str]:
    return [_nearness(own.near_wells, name) for name, own in curves.items() if own.near_wells]


def _nearness(near: Nearness, rock: str) -> str:
    return (
        f"in {CURVE_WORDS[rock]}, {near.strength:.0%} of a well's residual is added back at it, "
        f"fading out at {near.reach:g} map units"
    )


def fit_lines(zones: Sequence[ZoneRecord]) -> list[str]:
    lines = []
    for zone in zones:
        for title, fit in (("", zone.fit), (" with clay", zone.fit_with_clay)):
            if fit and not zone.is_on_curves:
                values = fit.model_dump(exclude=_NOT_SHOWN, exclude_none=True) | fit.params
                numbers = ", ".join(f"{name} {value}" for name, value in values.items())
                where = f"{zone.name}: " if zone.name else ""
                lines += [f"{where}{zone.model}{title}, by {fit.estimator}", f"  {numbers}"]
    return lines


def score_lines(scores: Mapping[str, Score], blind: bool, quantity: str | None) -> list[str]:
    labels = SCORE_LABELS | {"velocity": f"from {quantity or 'velocity'}"}
    return [
        "each well predicted by a calibration that never saw it"
        if blind
        else "on the site that was fitted, so they flatter",
        _HEADS,
        *(_row(labels.get(name, name), score) for name, score in scores.items()),
    ]


def well_lines(wells: Sequence[WellRecord]) -> list[str]:
    rows = [_row(well.name, well.score) + "  disagrees" * well.disagrees for well in wells]
    return [_HEADS, *rows] if rows else []


def _row(label: str, score: Score) -> str:
    interval = f"{score.coverage:8.0%} {score.width:6.3f}" if score.width is not None else ""
    return f"{label:<28}{score.bins:5} {score.rms:6.3f} {score.bias:+7.3f} {interval}"
