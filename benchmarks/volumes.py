"""Test the range of a pore volume by counting how often it holds a known truth.

    python benchmarks/volumes.py [PART ...] [--fields N] [--seed N]

The parts are `synthetic`, `fluids`, `logs`, `priors`, `volve` and `speed`. `logs`, `priors` and
`volve` need SEISPORO_DATA. `synthetic` takes about ten minutes on two cores.
"""

import argparse
import os
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from itertools import product
from pathlib import Path
from typing import NamedTuple

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the fields already run side by side

import numpy as np
import pandas as pd
import volumes_real
import volumes_speed
from fields import (
    BIAS,
    CELL,
    NOISE,
    SATURATION,
    SEABED,
    Field,
    Geology,
    make_field,
    smooth_noise,
    well_cells,
)

import seisporo

_NORMAL_Q90 = 1.2816
_ERRORS = {"depth_error": 12.0, "thickness_error": 0.12, "contact_error": 8.0}
"""These are in m, but that of the thickness is a share of it."""


class Case(NamedTuple):
    wells: int = 0
    clustered: bool = False
    calibrated: bool = False
    """Whether the wells go through `calibrate --cube`, and not through `interval --wells`."""
    cutoff: bool = False
    wrong_horizons: bool = False

    def __str__(self) -> str:
        words = (name.replace("_", " ") for name in self._fields[1:] if getattr(self, name))
        return ", ".join([f"{self.wells} well{'s' * (self.wells != 1)}", *words])


_EVERYWHERE = [Case(), Case(3)]
_FURTHER = [
    *(Case(1), Case(5), Case(3, clustered=True), Case(5, clustered=True)),
    *(Case(3, calibrated=True), Case(cutoff=True), Case(5, cutoff=True)),
    *(Case(wrong_horizons=True), Case(3, wrong_horizons=True)),
]
GEOLOGIES = [Geology(*each) for each in product((120, 20), (35, 140), (0.82, 1.15))]
_WITH_FURTHER = Geology(120, 35, 0.82), Geology(20, 140, 1.15)
WITH_FLUIDS = [
    Geology(*g[:3], f)
    for f in ("oil", "gas")
    for g in (Geology(120, 35, 0.82), Geology(40, 70, 1.15))
]
_IN_PAY = [Case(), Case(5), Case(5, calibrated=True)]


def score_case(field: Field, geology: Geology, case: Case, seed: int) -> dict:
    """Run the product as a user would, who knows the velocity's error but not its resolution."""
    random = np.random.default_rng([seed, *case])
    cells = well_cells(case.wells, case.clustered, random)
    wells = [field.well(cell, random) for cell in cells]
    top, base, options, cutoff, contact = field.top, field.base, {}, 0.0, np.inf
    fluid = {}
    if geology.fluid != "brine":
        contact = options["contact"] = field.contact
        fluid = {"fluid": geology.fluid, "contact": contact, "saturation": SATURATION}
    if case.cutoff:
        cutoff = options["cutoff"] = float(field.beds.mean() + random.normal(0, 0.02))
    if case.wrong_horizons:
        options = _ERRORS | {"thickness_error": _ERRORS["thickness_error"] * geology.thickness}
        shift, extra = (options[name] * _map_error(random) for name in list(_ERRORS)[:2])
        top, base = top + shift, base + shift + extra
        contact = field.top.min() + 110
        options["contact"] = contact + random.normal(0, options["contact_error"])
    store = (
        "wrong.zarr" if case.wrong_horizons else "local.zarr" if case.calibrated else "plain.zarr"
    )
    if store != "plain.zarr" or not Path(store).exists():
        levels = {
            n: field.write_horizon(f"{store}-{n}.txt", v) for n, v in (("top", top), ("base", base))
        }
        rock = {"zones": [{"name": "reservoir", "rock": "sand", **levels, **fluid}]}
        if case.calibrated:
            rock = {"calibration": seisporo.calibrate(wells, cube="velocity.nc", **rock)}
        else:
            rock["velocity_error"] = float(np.hypot(BIAS, NOISE))
        seisporo.map_volume("velocity.nc", store, seabed=SEABED, overwrite=True, sync=False, **rock)
    listed = None if case.calibrated else wells or None
    maps = seisporo.interval_maps(store, zone="reservoir", wells=listed, **options)

    truth, whole = field.pore_thickness(cutoff, contact), field.pore_thickness(0, contact).sum()
    low, found, high = (maps[f"pore_volume{end}"].item() / CELL**2 for end in ("_q10", "", "_q90"))
    in_cells = (maps.pore_thickness_q10 <= truth + 1e-6) & (truth <= maps.pore_thickness_q90 + 1e-6)
    by_well = [
        field.pore_thickness(cutoff)[cell] / (field.base - field.top)[cell] for cell in cells
    ]
    plain = np.mean(by_well) * maps.thickness.sum().item() if cells else np.nan
    # Errors are shares of the volume without the cut-off, which is never near zero.
    return {
        "geology": f"{geology.fluid}, " * bool(fluid)
        + "{:g} m at {:g} m, {} shale".format(
            *geology[:2], "slow" if geology.shale < 1 else "fast"
        ),
        "case": str(case),
        "wells": case.wells,
        "inside": low <= truth.sum() <= high,
        "cells": in_cells.data[(truth > 0) | (maps.pore_thickness.data > 1e-6)].mean(),
        "error": (found - truth.sum()) / whole,
        "claimed": (high - low) / (2 * _NORMAL_Q90) / whole,
        "plain": (plain - truth.sum()) / whole,
    }


def _map_error(random: np.random.Generator) -> np.ndarray:
    """Return an error of unit variance. In some fields it is mostly a shift, and in some not."""
    shared = random.uniform(0.1, 0.9)
    return np.sqrt(shared) * random.normal() + np.sqrt(1 - shared) * smooth_noise(random, 700)


def score_field(geology: Geology, seed: int) -> list[dict]:
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    field, cases = make_field(geology, seed), _EVERYWHERE + _FURTHER * (geology in _WITH_FURTHER)
    cases = cases if geology.fluid == "brine" else _IN_PAY
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        field.velocity.to_netcdf("velocity.nc", engine="netcdf4")
        return [score_case(field, geology, case, seed) for case in cases]


def synthetic(geologies: list[Geology], fields: int, first_seed: int) -> None:
    jobs = list(product(geologies, range(first_seed, first_seed + fields)))
    with ProcessPoolExecutor() as pool:
        rows = pd.DataFrame(
            [row for each in pool.map(score_field, *zip(*jobs, strict=True)) for row in each]
        )

    def line(label: str, own: pd.DataFrame) -> None:
        error, claimed, plain = (
            np.sqrt(np.mean(own[name].to_numpy() ** 2)) for name in ("error", "claimed", "plain")
        )
        against = f"{error / plain:10.2f}" if np.isfinite(plain) else ""
        print(
            f"{label:<58}{len(own):6}{own.inside.mean():8.0%}{own.cells.mean():7.0%}"
            f"{own.error.mean():+8.1%}{error:7.1%}{claimed / error:7.2f}{against}"
        )

    print(
        "SYNTHETIC FIELDS. `width` is the range over the one that the errors need, and `vs wells`"
    )
    print("is the RMS error over that of the plain mean of the wells.")
    print(f"{'':<58}fields  inside  cells    bias    RMS  width  vs wells")
    for (geology, case), own in rows.groupby(["geology", "case"], sort=False):
        line(f"{geology}: {case}", own)
    line("no wells", rows.query("wells == 0"))
    line("three wells or more", rows.query("wells >= 3"))
    line("all", rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--fields", type=int, default=40, help="for each case")
    parser.add_argument("--seed", type=int, default=0, help="of the first field")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    parts = {
        "synthetic": lambda: synthetic(GEOLOGIES, arguments.fields, arguments.seed),
        "fluids": lambda: synthetic(WITH_FLUIDS, arguments.fields, arguments.seed),
        "logs": volumes_real.smoothed_logs,
        "priors": volumes_real.priors,
        "volve": volumes_real.volve,
        "speed": volumes_speed.million_traces,
    }
    for name in arguments.parts or parts:
        parts[name]()
