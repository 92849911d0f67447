"""Read porosity that was measured on core plugs."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import axis_unit_factor
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.index import metres_beside_log
from seisporo.io.text.columns import check_level_heading, level_unit, one_column, reference_of
from seisporo.io.text.groups import one_well, warn_of_restart
from seisporo.io.text.table import read_table

_OWN_WORDS = "shifted|log|core|orig|original|interval|sample|plug|driller|drillers|corrected|mid|a"
_DEPTHS = (
    "(?:shifted|log|corrected) (?:depth|md)",
    "(?<!orig )(?<!core )(?:depth|dept|md)(?!.*\\b(?:tvd|ss|base|bottom))",
    "md|(?:interval|sample|plug)?depth|dept",
    "tvd|bsf|top",
)


def read_core(path: Path, well: WellFrame, notes: Notes) -> tuple[Float64, Float64]:
    """Return the measured depth in m, increasing, and the porosity as a fraction."""
    table = read_table(path, notes)
    level = one_column(table, *_DEPTHS)
    value = one_column(table, "cpor|core por(?:osity)?", "porosity|por|poro|phi|phit")
    if table.labels is None and len(table.numeric) == 2:
        level, value = table.numeric
    if level is None or value is None:
        raise InputError(
            f"{path} is not a table of core porosity: it has {table.describe_columns()}.",
            "Call its columns 'depth' and 'porosity'.",
        )
    table = table.with_words_as_gaps((value,), notes)
    table = one_well(table, well.name, (level, value), notes)[0]
    depth, porosity = table.values(level), table.values(value)
    table.note_unused((level, value), notes)
    check_level_heading(table, level, _OWN_WORDS, "Call it md_m or md_ft.", notes)
    warn_of_restart(table, depth, notes)
    known = np.isfinite(depth) & (porosity > 0)
    if known.any() and (table.unit(value) == "%" or np.median(porosity[known]) > 1):
        porosity /= 100
    if not known.any() or porosity[known].max() >= 1:
        raise InputError(f"{path} holds no possible porosities.", "Give fractions, or percent.")
    along, depth = well.depths(reference_of(table, level), path), depth[known]
    if table.heading(level).is_upward or np.median(depth) < 0:
        depth = -depth
    if unit := level_unit(table, level, "depth"):
        depth *= axis_unit_factor("depth", unit, depth, path.name, notes)
    else:
        depth *= metres_beside_log(depth, along, well.unit, path.name, notes)
    if along is not well.md:  # a plug beyond the log stays beyond it
        depth = np.interp(depth, along, well.md) + depth - depth.clip(along[0], along[-1])
    order = np.argsort(depth)
    return depth[order], porosity[known][order]
