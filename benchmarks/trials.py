"""Score each model on the real rock that it was made for. Needs SEISPORO_DATA.

python benchmarks/trials.py [PICTURE.png]
"""

import sys
import warnings

import lasio
import matplotlib.pyplot as plt
import numpy as np
import scipy.io
import xarray as xr
from field import field_data, north_sea_wells, rms

import seisporo

SAND_MODELS = [
    "han",
    "raymer",
    "wyllie",
    "critical-porosity",
    "constant-cement",
    "contact-cement",
    "friable-sand",
]
LIMESTONE_AND_CHALK = (70000, 70032)


def report(label: str, result: xr.Dataset, truth: np.ndarray) -> None:
    error = result.porosity.to_numpy() - truth
    held = (result.flags.to_numpy() & (4 | 8 | 128)) != 0
    scores = f"RMS {rms(error):.3f}  bias {error.mean():+.3f}  out of range {held.mean():4.0%}"
    print(f"  {label:<34} {scores}")


def crossplot(axes, title, truth, velocity, curves) -> None:
    axes.plot(truth, velocity, ".", color="0.6", markersize=2 if truth.size > 1000 else 4)
    for label, options in curves.items():
        curve = seisporo.velocity_surfaces(**options)
        axes.plot(curve.porosity, curve.velocity, label=label)
    axes.set(title=title, xlabel="measured porosity", ylabel="P-wave velocity (m/s)")
    axes.legend(fontsize=8)


def chalk(axes) -> None:
    path = field_data() / "wells/force2020/16_5-3.las"
    well = seisporo.well_porosity(path, kb=22, water_depth=108, model="chalk")
    lithology = lasio.read(path)["FORCE_2020_LITHOFACIES_LITHOLOGY"]
    well = well.isel(depth=np.isin(lithology, LIMESTONE_AND_CHALK) & ~well.bad_hole.to_numpy())
    well = well.dropna("depth", subset=["vp", "porosity_density"])
    truth = well.porosity_density.to_numpy()
    print(f"Limestone of 16/5-3, {truth.size} samples, against density porosity with calcite")
    cases = {
        "chalk": {"model": "chalk"},
        "chalk, contact-cement end member": {
            "model": "chalk",
            "params": {"end_member": "contact-cement"},
        },
        "chalk, clay 0.1": {"model": "chalk", "clay": 0.1},
        "bounds": {"model": "bounds", "clay": 0.35},
        "gardner": {"model": "gardner"},
    }
    for label, options in cases.items():
        report(label, seisporo.porosity(well.vp, **options), truth)
    report("chalk, its lower bound", well.assign(porosity=well.porosity_lower), truth)
    inside = (well.porosity_lower <= truth) & (truth <= well.porosity_upper)
    print(f"  inside the bounds of chalk: {inside.mean().item():.0%}")
    curves = {label: {"clay": 0} | options for label, options in cases.items()}
    crossplot(axes, "Limestone of 16/5-3", truth, well.vp, curves)
    lower = seisporo.velocity_surfaces(clay=0, model="chalk").velocity_lower
    axes.plot(lower.porosity, lower, "C0--", label="chalk, lower bound")
    axes.legend(fontsize=8)


def sands(axes, title, velocity, truth, clay, stress) -> None:
    print(f"{title}, {truth.size} samples")
    for model in SAND_MODELS:
        report(model, seisporo.porosity(velocity, clay, model=model, stress=stress), truth)
    typical = {"clay": np.median(clay), "stress": np.median(stress)}
    curves = {model: {"model": model, **typical} for model in SAND_MODELS}
    crossplot(axes, f"{title} (curves: clay {typical['clay']:.2f})", truth, velocity, curves)


def han(axes) -> None:
    rows = scipy.io.loadmat(field_data() / "lab/han1986_Data.mat")["Data"]
    rows = rows[rows[:, 0] == 40]
    sands(axes, "Han's sandstones at 40 MPa", 1000 * rows[:, 11], rows[:, 3], rows[:, 4], 40.0)


def core(axes) -> None:
    folder = field_data() / "wells/volve"
    survey = folder / "volve_path_15_9-19_A.txt"
    options = {"kb": 25, "water_depth": 85, "survey": survey, "keep_stress": True}
    well = seisporo.well_porosity(folder / "15_9-19.csv", model="han", clay="gr", **options)
    plugs = np.genfromtxt(folder / "15_9-19A-CORE.csv", delimiter=",", names=True)
    plugs = plugs[np.isfinite(plugs["CPOR"])]
    at = well[["vp", "clay", "stress"]].interp(depth=plugs["DEPTH"])
    given = (at.vp.to_numpy(), plugs["CPOR"] / 100, at.clay.to_numpy(), at.stress.to_numpy())
    sands(axes, "Core of 15/9-19 A", *given)


def marine(axes) -> None:
    folder = field_data() / "wells/odp"
    well = seisporo.well_porosity(
        folder / "164-995B_sst-brg.dat",
        add_log=folder / "164-995B_hldt.dat",
        water_depth=2780,
        upscale=10,
    ).dropna("depth", subset=["porosity_density"])
    truth = well.porosity_density.to_numpy()
    print(f"ODP 995B, averaged over 10 m, {truth.size} samples")
    axes.plot(truth, well.burial, color="0.6", label="density log")
    cases = {
        "marine-sediment": {"model": "marine-sediment"},
        "marine-sediment, clay 0.25": {"model": "marine-sediment", "clay": 0.25},
        "bounds": {},
        "gardner": {"model": "gardner"},
    }
    for label, options in cases.items():
        result = seisporo.porosity(well.vp, **options)
        report(label, result, truth)
        axes.plot(result.porosity, well.burial, label=label, linewidth=1)
    axes.set(
        title="ODP 995B", xlim=(0.3, 1.1), xlabel="porosity", ylabel="depth below the seabed (m)"
    )
    axes.invert_yaxis()
    axes.legend(fontsize=8)


def trend(axes) -> None:
    print("Compaction trend against density porosity in good hole, averaged over 50 m")
    default, samples = seisporo.CompactionTrend(), {}
    for name, logs in north_sea_wells().items():
        well = seisporo.well_porosity(logs, reject_bad_hole="bad_hole" in logs, upscale=50)
        well = well.dropna("depth", subset=["porosity_density"])
        samples[name] = well.burial.to_numpy(), well.porosity_density.to_numpy()
        axes.plot(*samples[name][::-1], linewidth=0.8, label=name)
    samples["all"] = tuple(np.concatenate(part) for part in zip(*samples.values(), strict=True))
    for name, (burial, truth) in samples.items():
        fitted = seisporo.fit_trend(burial, truth)
        before, after = (t.porosity(burial) - truth for t in (default, fitted))
        print(
            f"  {name:<10} default: RMS {rms(before):.3f}, bias {before.mean():+.3f}"
            f"   r {fitted.r:6.2f}, q {fitted.q:.3f}: RMS {rms(after):.3f}"
        )
    rates = np.arange(0.05, 2, 0.001)
    costs = [np.abs(seisporo.CompactionTrend(q=q).porosity(burial) - truth).mean() for q in rates]
    print(f"  with the paper's r, the best q is {rates[np.argmin(costs)]:.3f} per km")
    burial = np.linspace(0, 3100, 50)
    axes.plot(default.porosity(burial), burial, "k", label="default trend")
    axes.plot(fitted.porosity(burial), burial, "k--", label="fitted to all")
    axes.set(title="Compaction trend", xlabel="porosity", ylabel="depth below the seabed (m)")
    axes.invert_yaxis()
    axes.legend(fontsize=8)


def main() -> None:
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    layout = [["chalk", "chalk", "han", "han", "core", "core"], ["marine"] * 3 + ["trend"] * 3]
    figure, panels = plt.subplot_mosaic(layout, figsize=(13, 8.5), layout="constrained")
    for trial in (chalk, han, core, marine, trend):
        trial(panels[trial.__name__])
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1], dpi=90)


if __name__ == "__main__":
    main()
