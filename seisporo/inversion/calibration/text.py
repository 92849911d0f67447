"""The lines that a printed calibration consists of."""

from collections.abc import Mapping, Sequence

from seisporo.inversion.calibration.records import Score, WellRecord, ZoneRecord

_LABELS = {"velocity": "from velocity", "gamma_ray": "with gamma ray", "gardner": "Gardner's rule"}
_NOT_SHOWN = {"estimator", "quantiles_from", "velocity", "q10", "q90", "params"}


def count_wells(wells: Sequence[WellRecord]) -> str:
    return f"{len(wells)} well{'s' * (len(wells) > 1)}"


def fit_lines(zones: Sequence[ZoneRecord]) -> list[str]:
    lines = []
    for zone in zones:
        for title, fit in (("", zone.fit), (" with clay", zone.fit_with_clay)):
            if fit:
                values = fit.model_dump(exclude=_NOT_SHOWN, exclude_none=True) | fit.params
                numbers = ", ".join(f"{name} {value}" for name, value in values.items())
                where = f"{zone.name}: " if zone.name else ""
                lines += [f"{where}{zone.model}{title}, by {fit.estimator}", f"  {numbers}"]
    return lines


def score_lines(scores: Mapping[str, Score], blind: bool) -> list[str]:
    return [
        "each well predicted by a calibration that never saw it"
        if blind
        else "on the well that was fitted, so they flatter",
        f"{'':<28} bins    RMS    bias  q10-q90  width",
        *(_row(_LABELS.get(name, name), score) for name, score in scores.items()),
    ]


def well_lines(wells: Sequence[WellRecord]) -> list[str]:
    return [_row(well.name, well.score) + "  disagrees" * well.disagrees for well in wells]


def _row(label: str, score: Score) -> str:
    interval = f"{score.coverage:8.0%} {score.width:6.3f}" if score.width is not None else ""
    return f"{label:<28}{score.bins:5} {score.rms:6.3f} {score.bias:+7.3f} {interval}"
