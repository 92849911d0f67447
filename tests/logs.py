"""Small well logs, written the ways that other programs write them."""

from pathlib import Path

import numpy as np

DEPTH = np.arange(500, 1500.1, 0.25)
VELOCITY = 1600 + 0.9 * DEPTH + 80 * np.sin(DEPTH / 7)
DENSITY = 0.31 * VELOCITY**0.25
GAMMA = 70 + 50 * np.sin(DEPTH / 23)
CURVES = {"DEPT.M": DEPTH, "DT.US/F": 304800 / VELOCITY, "RHOB.G/C3": DENSITY, "GR.GAPI": GAMMA}


def write_las(path="well.las", curves=None, header=(), *, wrap=False, encoding="utf-8"):
    """`curves` maps MNEMONIC.UNIT to values, and `header` has further lines of the well section."""
    curves = CURVES if curves is None else curves
    lines = ["~Version", "VERS. 2.0 :", f"WRAP. {'YES' if wrap else 'NO'} :", "~Well"]
    lines += ["NULL. -999.25 :", "WELL. Brønn 1 :", *header, "~Curve"]
    lines += [f"{name.strip()} :" for name in curves] + ["~A"]
    for row in np.nan_to_num(np.column_stack(list(curves.values())), nan=-999.25):
        cells = [f"{value:.7f}" for value in row]
        lines += [cells[0], " ".join(cells[1:])] if wrap else [" ".join(cells)]
    Path(path).write_text("\n".join(lines) + "\n", encoding)
    return Path(path)


def write_table(path, headings, columns, separator=",", decimal="."):
    rows = (
        separator.join(f"{v:.7f}".replace(".", decimal) for v in row)
        for row in zip(*columns, strict=True)
    )
    Path(path).write_text("\n".join([*headings, *rows]) + "\n")
    return Path(path)
