"""Make the wells, the checkshot and the NMO line of the synthetic basin."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.grid import Axis, Survey
from seisporo.demo.geology import WATER_VELOCITY, Basin
from seisporo.io.logs.las import write_las
from seisporo.models.bounds import Bounds

KB = 25.0
WELLS = {"A-1": (12, 20), "A-2": (45, 42), "A-3": (28, 66), "A-4": (14, 84), "A-5": (36, 113)}
"""The inline and crossline index of each well in the cube."""
LINE, FIRST_CDP, DELTA = 28, 101, 0.04
"""The inline index of the NMO line (through A-3), its first CDP, and its Thomsen's delta."""
_SAND_GR, _SHALE_GR = 20, 125
_TIMES = np.round(0.004 * np.arange(701), 9)


def write_wells(folder: Path, basin: Basin) -> None:
    rows = ["name,file,kb_m,water_depth_m,x,y,gr_lines"]
    for seed, (name, cell) in enumerate(WELLS.items()):
        seabed = round(float(basin.seabed[cell]), 1)
        x, y = (round(float(basin.survey.per_trace[n][cell]), 1) for n in ("cdp_x", "cdp_y"))
        header = [
            ("WELL", "", "WELL", name),
            ("EKB", "m", "KB", KB),
            ("WD", "m", "water depth", seabed),
        ]
        header += [("XCOORD", "m", "wellhead", x), ("YCOORD", "m", "wellhead", y)]
        with (folder / f"{name}.las").open("w") as file:
            write_las(file, _logs(basin, cell, seabed, np.random.default_rng(seed)), header, {})
        rows.append(f'{name},{name}.las,{KB:g},{seabed},{x},{y},"{_SAND_GR},{_SHALE_GR}"')
    (folder / "wells.csv").write_text("\n".join(rows) + "\n")


def _logs(
    basin: Basin, cell: tuple[int, int], seabed: float, random: np.random.Generator
) -> list[tuple[str, str, str, Float64]]:
    tvdss = np.arange(np.ceil(seabed) + 60, basin.axis.values[-1], 0.5)
    vp, porosity, clay, density = (
        np.interp(tvdss, basin.axis.values, volume[cell])
        for volume in (basin.velocity, basin.porosity, basin.clay, basin.density(flushing=0.5))
    )
    shale = clay / (Bounds().shale_line * (1 - porosity))
    noise = random.standard_normal((4, tvdss.size))
    washout = np.abs(tvdss - random.uniform(1150, 1650)) < 25
    return [
        ("DEPT", "m", "measured depth", tvdss + KB),
        ("DT", "us/ft", "sonic", 304_800 / vp * (1 + 0.01 * noise[0])),
        ("RHOB", "g/cm3", "density", density + 0.015 * noise[1] - 0.3 * washout),
        ("GR", "gAPI", "gamma ray", _SAND_GR + (_SHALE_GR - _SAND_GR) * shale + 3 * noise[2]),
        ("CALI", "in", "caliper", 12.4 + 0.1 * noise[3] + 5 * washout),
    ]


def write_checkshot(path: Path, basin: Basin) -> None:
    depth, cell = basin.axis.values, WELLS["A-3"]
    levels = np.column_stack([depth, 1000 * _two_way_times(depth, basin.velocity[cell])])
    np.savetxt(path, levels[30::10], "%.1f", header="tvdss_m twt_ms")


def nmo_line(basin: Basin) -> tuple[Survey, Axis, Float64]:
    """Return a line of RMS velocity in time, with picking errors and too fast from anisotropy."""
    depth, random, traces = basin.axis.values, np.random.default_rng(1), []
    for velocity in basin.velocity[LINE]:
        cells = np.searchsorted(_two_way_times(depth, velocity), _TIMES).clip(0, depth.size - 1)
        vertical = velocity[cells]
        imaging = np.where(vertical == WATER_VELOCITY, vertical, vertical * np.sqrt(1 + 2 * DELTA))
        rms = np.sqrt(np.cumsum(imaging[1:] ** 2) / np.arange(1, _TIMES.size))
        errors = np.interp(_TIMES[1:], np.arange(0.4, 3, 0.2), [0, *random.normal(0, 0.002, 12)])
        traces.append(np.append(rms[0], rms * (1 + errors)))
    count = len(traces)
    per_trace = {name: basin.survey.per_trace[name][LINE] for name in ("cdp_x", "cdp_y")}
    survey = Survey({"trace": np.arange(count)}, {"cdp": FIRST_CDP + np.arange(count), **per_trace})
    return survey, Axis("time", _TIMES), np.array(traces)


def _two_way_times(depth: Float64, velocity: Float64) -> Float64:
    return np.append(0, np.cumsum(2 * np.diff(depth) / velocity[1:]))
