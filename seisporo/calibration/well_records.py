"""Build the record of each well for a calibration file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.validation import Prediction, score
from seisporo.calibration.well_bins import Well
from seisporo.core.arrays import Float64
from seisporo.core.errors import Notes
from seisporo.inversion.calibration.records import Residuals, WellRecord

# A well disagrees if its bias differs from the other wells' by this much porosity, and also by this
# many standard deviations of their biases.
_LARGEST_USUAL_BIAS, _SCATTERS = 0.07, 3


def well_records(
    wells: Sequence[Well],
    bins: Bins,
    blind: Prediction,
    residuals: Sequence[Residuals | None],
    rock_residuals: Sequence[dict[str, Residuals]],
    notes: Notes,
) -> tuple[WellRecord, ...]:
    masks = [bins.well == number for number in range(len(wells))]
    scores = [score(bins.truth[own], *(values[own] for values in blind)) for own in masks]
    biases, records = np.array([each.bias for each in scores if each]), []
    for number, (well, each) in enumerate(zip(wells, scores, strict=True)):
        assert each is not None
        others = np.delete(biases, number)
        usual = np.median(others) if others.size else 0
        scatter = 1.48 * np.median(np.abs(others - usual)) if others.size > 2 else 0
        apart = abs(each.bias - usual) > max(_LARGEST_USUAL_BIAS, _SCATTERS * scatter)
        disagrees = others.size > 1 and apart and abs(each.bias) > _LARGEST_USUAL_BIAS
        if disagrees:
            notes.warn(
                f"Well {well.name} disagrees with the rest: its porosity is {abs(each.bias):.2f} "
                f"{'below' if each.bias > 0 else 'above'} what they predict. Check its density "
                "log, and leave it out if that is wrong."
            )
        facts: dict[str, Any] = {
            "name": well.name,
            "file": well.file,
            "disagrees": bool(disagrees),
            "score": each,
            "crossings": well.crossings,
            "rock_residuals": rock_residuals[number],
        }
        if np.isfinite(well.bins.x).all():
            facts |= {n: round(float(np.median(getattr(well.bins, n))), 1) for n in "xy"}
        records.append(
            WellRecord.model_validate(facts | {"residuals": residuals[number], "site": well.site})
        )
    return tuple(records)


def residual_record(
    well: Well, bins: Bins, residuals: Sequence[Float64], names: tuple[Sequence[str], Sequence[str]]
) -> Residuals | None:
    """Return the record of a well's residuals, at the `bins` that correct the rock nearby.

    `residuals` holds those from velocity alone, and then any with clay. `names` are the names of
    the zones and of the formations.
    """
    if not bins.size:
        return None
    order = np.argsort(bins.tvdss)
    bins = bins.where(order)
    lists: dict[str, Any] = {"depth": bins.tvdss, "x": bins.x, "y": bins.y}
    lists = {name: values.round(1).tolist() for name, values in lists.items()}
    for name, values in zip(("porosity", "porosity_with_clay"), residuals, strict=False):
        lists[name] = values[order].round(4).tolist()
    for name, numbers, known_names in zip(
        ("zone", "formation"), (bins.zone, bins.formation), names, strict=True
    ):
        labels = [known_names[number] if number >= 0 else "" for number in numbers.tolist()]
        lists[name] = labels if any(labels) else None
    horizons = {name: round(depth, 1) for name, depth in (well.tops | well.horizons).items()}
    return Residuals(**lists, horizons=horizons or None)
