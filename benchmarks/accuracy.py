"""Score porosity by basin and by rock, at sites that no fit saw. Needs SEISPORO_DATA.

    python benchmarks/accuracy.py [PART ...]

Every estimate comes from `seisporo.porosity`, under a calibration that was fitted as `global` is,
but without the site or the basin that is scored. The truth is density porosity with grains of
2.65 g/cm3, and 2.71 in carbonate.
"""

import sys
import time
import warnings
from functools import cache

import numpy as np
import pandas as pd
import xarray as xr
from basins import binned, fit_global, samples
from field import rms

import seisporo
from seisporo.calibration.rock_fitters import rock_fitters, starts_from
from seisporo.inversion.calibration.file import load_calibration

FOLDS, _DRAWS = 10, 30
_HEADING = f"{'':<26}{'bins':>5}{'RMS':>7}{'bias':>8}{'inside':>7}{'width':>7}"
_RIVALS = f"{'good hole':>11}{'Gardner':>9}{'north-sea':>11}{'inside':>7}"
logs, public = cache(samples), cache(fit_global.PublicBins)


@cache
def bins_of(rock: str) -> pd.DataFrame:
    if rock in ("mixture", "thin sand"):
        bins = binned(logs(), 50)
        bins = bins[bins.burial > 0]
        return (
            bins
            if rock == "mixture"
            else bins[bins.sand >= 0.3].assign(truth=lambda b: b.sand_truth)
        )
    bins = binned(logs(), 10)
    bins = bins[bins[rock] > 0.7]
    return bins.assign(truth=(1.62 * bins.truth + 0.06) / 1.68) if rock == "carbonate" else bins


@cache
def without_basin(basin: str) -> seisporo.Calibration:
    return public().fit(public().basin != basin)


@cache
def without_sites(fold: int) -> tuple[np.ndarray, seisporo.Calibration]:
    sites = np.unique(public().site)[fold::FOLDS]
    return sites, public().fit(~np.isin(public().site, sites))


def predicted(bins: pd.DataFrame, rock: str, calibration) -> pd.DataFrame:
    options = {"burial": bins.burial.to_numpy()} if rock == "mixture" else {"rock": rock}
    name = "porosity"
    if rock == "thin sand":
        options = {"burial": bins.burial.to_numpy(), "net_to_gross": bins.sand.to_numpy()}
        name = "porosity_sand"
    found = seisporo.porosity(bins.vp.to_numpy(), calibration=calibration, **options)
    return bins.assign(
        **{
            n: found[name + end].data
            for n, end in (("estimate", ""), ("q10", "_q10"), ("q90", "_q90"))
        }
    )


def at_sites_left_out(rock: str) -> pd.DataFrame:
    bins, parts = bins_of(rock), []
    for sites, calibration in map(without_sites, range(FOLDS)):
        if (own := bins.site.isin(sites)).any():
            parts.append(predicted(bins[own], rock, calibration))
    return pd.concat(parts)


def in_basins_left_out(rock: str) -> pd.DataFrame:
    groups = bins_of(rock).query("burial > 0").groupby("basin")
    return pd.concat(predicted(bins, rock, without_basin(basin)) for basin, bins in groups)


def inside(bins: pd.DataFrame) -> float:
    return np.mean((bins.q10 <= bins.truth) & (bins.truth <= bins.q90))


def row(label: str, bins: pd.DataFrame) -> None:
    error, vp = bins.estimate - bins.truth, bins.vp.to_numpy()
    gardner = seisporo.porosity(vp, model="gardner").porosity.data
    old = seisporo.porosity(vp, calibration="north-sea")
    old_inside = inside(bins.assign(q10=old.porosity_q10.data, q90=old.porosity_q90.data))
    good = f"{rms(error[bins.good]):11.4f}" if "good" in bins and bins.good.any() else " " * 11
    print(
        f"{label:<26}{len(bins):5}{rms(error):7.4f}{error.mean():+8.4f}{inside(bins):7.0%}"
        f"{(bins.q90 - bins.q10).mean():7.3f}{good}{rms(gardner - bins.truth):9.4f}"
        f"{rms(old.porosity.data - bins.truth):11.4f}{old_inside:7.0%}"
    )


def table(title: str, bins: pd.DataFrame, by: str = "basin") -> None:
    print(f"\n{title}\n{_HEADING}{_RIVALS}")
    row("all", bins)
    for name, own in bins.groupby(by):
        row(f"  {name}", own)


def plain_fit(rock: str, terms) -> float:
    """Return the RMS error of least squares with each site left out, as a yardstick."""
    bins = bins_of(rock).query("burial > 0")
    design, errors = np.column_stack(terms(np.log(bins.vp), np.log(bins.burial))), []
    for site in bins.site.unique():
        out = (bins.site == site).to_numpy()
        errors.append(
            design[out] @ np.linalg.lstsq(design[~out], bins.truth[~out])[0] - bins.truth[out]
        )
    return rms(np.concatenate(errors))


def rocks() -> None:
    for rock in ("sand", "shale", "carbonate", "thin sand"):
        table(f"{rock.upper()}, at sites left out", at_sites_left_out(rock))
        if rock != "carbonate":
            table(f"{rock.upper()}, fitted in the other basin", in_basins_left_out(rock))
        if (onshore := bins_of(rock).query("basin == 'Sergipe onshore'")).size:
            row("Sergipe onshore, unseen", predicted(onshore, rock, "global"))
    print(
        f"\nA line in log velocity scores {plain_fit('sand', lambda v, z: [v**0, v]):.4f} in sand."
    )


def mixture() -> None:
    table("UNKNOWN ROCK, at sites left out", at_sites_left_out("mixture"))
    table("UNKNOWN ROCK, with the whole basin left out", bins := in_basins_left_out("mixture"))
    print(
        f"On average over the basins, {bins.groupby('basin').apply(inside).mean():.0%} are inside."
    )
    plain = plain_fit("mixture", lambda v, z: [v**0, v, v**2, z, z * v])
    print(f"A plain quadratic in log velocity and log burial scores {plain:.4f} at sites left out.")


def formation_means(rock: str) -> pd.DataFrame:
    """Score the mean of each formation in each well, as `interval_maps` gives it."""
    named = logs().dropna(subset="formation").query("burial > 0")
    rows = []
    for sites, calibration in map(without_sites, range(FOLDS)):
        for (_, basin, _), log in named[named.site.isin(sites)].groupby(
            ["well", "basin", "formation"]
        ):
            is_whole = len(log) >= max(20, 0.8 * np.ptp(log.md))
            if not is_whole or (rock == "sand" and log.sand.mean() <= 0.7):
                continue
            smooth = log.slowness.rolling(50 if rock == "mixture" else 10, 1, center=True).mean()
            line = {"cdp_x": ("trace", [0.0, 1.0]), "depth": 1.0 * np.arange(len(log))}
            vp = xr.DataArray([1 / smooth] * 2, line, ("trace", "depth"))
            given = {"rock": "sand"} if rock == "sand" else {"burial": log.burial.to_numpy()}
            found = seisporo.porosity(vp, calibration=calibration, **given)
            exact = {"resolution": 0, "velocity_error": 0, "workers": 1}
            maps = seisporo.interval_maps(found, top=-0.5, base=len(log) - 0.5, **exact)
            means = (maps[f"mean_porosity{end}"].item() for end in ("", "_q10", "_q90"))
            rows.append((basin, len(log), 1 / log.slowness.mean(), log.truth.mean(), *means))
    return pd.DataFrame(rows, columns=["basin", "m", "vp", "truth", "estimate", "q10", "q90"])


def formations() -> None:
    for rock in ("mixture", "sand"):
        means = formation_means(rock)
        table(f"FORMATION MEANS of {rock}, at sites left out", means)
        row("  under 100 m thick", means.query("m < 100"))
        row("  thicker", means.query("m >= 100"))


def with_local_wells(basin: str, rock: str, sites: np.ndarray) -> pd.DataFrame:
    """Predict a basin's other sites from `sites`, with `global` less that basin as the prior."""
    prior, chosen = without_basin(basin), np.isin(public().site, sites)
    bins = bins_of(rock).query("basin == @basin")
    own = (each.where(chosen[each.well]) for each in (public().bins, public().fine))
    own = [each._replace(fold=np.unique(each.site, return_inverse=True)[1]) for each in own]
    count = len(public().binned.formations)
    fitter = rock_fitters(starts_from(prior.curves), *own, np.array([True]), count)[rock]
    curves = dict(prior.curves)
    if fitter.bins.size:
        fit, spread, _ = fitter.calibrate(frozenset())
        curves[rock] = curves[rock].model_copy(update=fit.curves[0]._asdict() | vars(spread))
    return predicted(
        bins[~bins.site.isin(sites)], rock, prior.model_copy(update={"curves": curves})
    )


def local() -> None:
    random = np.random.default_rng(0)
    for rock in ("mixture", "sand"):
        print(f"\n{rock.upper()}, against the number of local sites\n{_HEADING}{_RIVALS}")
        for basin in ("Norway", "Sergipe"):
            sites = np.unique(public().site[public().basin == basin])
            draws = {
                "0": [sites[:0]],
                "1": sites[:, np.newaxis],
                **{
                    str(n): [random.choice(sites, n, replace=False) for _ in range(_DRAWS)]
                    for n in (3, 10)
                },
                "all others": [np.delete(sites, n) for n in range(sites.size)],
            }
            for count, each in draws.items():
                row(f"{basin}, {count}", pd.concat(with_local_wells(basin, rock, s) for s in each))


def unseen() -> None:
    print("\nTHE HUGIN RESERVOIR OF VOLVE, from migration velocity. Oil is not corrected for")
    print(
        f"{'':<14}{'m':>5}{'m/s':>6}{'density':>9}{'sand':>7}{'q10':>7}{'q90':>7}{'unknown':>9}{'north-sea':>11}{'Gardner':>9}"
    )
    for entry in fit_global.table("seismic/index.csv"):
        log = logs()[
            (logs().well == entry["well"]) & logs().formation.str.contains("HUGIN", case=False)
        ]
        if entry["kind"] != "migvel" or not len(log):
            continue
        seismic = pd.read_csv(fit_global.folder() / "seismic" / entry["file"])
        log = log.merge(seismic[["md", "v_seismic"]], on="md")
        if len(log) >= 10:
            vp, burial = log.v_seismic.to_numpy(), log.burial.to_numpy()
            sand = seisporo.porosity(vp, rock="sand").mean()
            ways = (
                {"calibration": "global", "burial": burial},
                {"calibration": "north-sea"},
                {"model": "gardner"},
            )
            unknown, old, gardner = (
                seisporo.porosity(vp, **way).porosity.mean().item() for way in ways
            )
            print(
                f"{entry['well']:<14}{len(log):5}{vp.mean():6.0f}{log.truth.mean():9.3f}"
                f"{sand.porosity:7.3f}{sand.porosity_q10:7.3f}{sand.porosity_q90:7.3f}"
                f"{unknown:9.3f}{old:11.3f}{gardner:9.3f}"
            )
    cores = pd.read_csv(fit_global.folder() / "iodp_core_porosity.csv")
    plugs = cores.groupby(["site", cores.depth_mbsf // 50]).porosity
    sonic = logs().groupby(["site", logs().burial // 50])
    sonic = sonic[["slowness", "burial"]].mean()[sonic.size() >= 40].rename_axis(["site", "bin"])
    truth = plugs.mean()[plugs.size() >= 3].rename("truth").rename_axis(["site", "bin"])
    bins = sonic.join(truth, how="inner").reset_index().assign(vp=lambda b: 1 / b.slowness)
    table(
        "IODP CORES, in 50 m bins with three plugs or more",
        predicted(bins, "mixture", "global"),
        "site",
    )


def fluids() -> None:
    """Score net sand in pay, with the curve of clean sand fitted without each field in turn."""
    import fit_clean_sand

    bins, usual = fit_clean_sand.net_sand_bins(), load_calibration("global")
    ways = {
        "clean-sand, with the fluid": ("clean-sand", True),
        "clean-sand, as brine": ("clean-sand", False),
    }
    ways |= {"sand, with the fluid": ("sand", True), "sand, as brine": ("sand", False)}
    found = {way: [] for way in ways}
    for field, own in bins.groupby("field"):
        calibration = fit_clean_sand.with_clean_sand(usual, bins[bins.field != field])
        for (_, fluid), part in own.groupby(["well", "fluid"]):
            state = {name: part[name].mean() for name in ("pore_pressure", "temperature")}
            for way, (rock, knows_fluid) in ways.items():
                given = {"fluid": fluid, **state} if knows_fluid and fluid != "brine" else {}
                result = seisporo.porosity(
                    part.vp.to_numpy(), rock=rock, calibration=calibration, **given
                )
                ends = {
                    n: result["porosity" + e].data
                    for n, e in (("estimate", ""), ("q10", "_q10"), ("q90", "_q90"))
                }
                found[way].append(part.assign(**ends))
    for number, (way, parts) in enumerate(found.items()):
        table(f"NET SAND AT FIELDS LEFT OUT, as {way}", pd.concat(parts), "fluid")
        for field, own in pd.concat(parts).groupby("field") if not number else ():
            row(f"  {field}", own)
    for rock in ("sand", "clean-sand"):
        state = {"fluid": "co2", "pore_pressure": 9, "temperature": 35}
        wet, with_co2 = (
            seisporo.porosity(v, rock=rock, **s).porosity for v, s in ((2050, {}), (1430, state))
        )
        print(f"Utsira as {rock}: {wet:.3f} at 2050 m/s in brine, {with_co2:.3f} at 1430 with CO2")


def _rows(wells: list[dict], **more) -> list[dict]:
    return [{key: value for key, value in well.items() if key != "basin"} | more for well in wells]


def labels() -> None:
    wells = [well for well in fit_global.public_wells() if well["basin"] == "Norway"]
    print("\nNORWAY, by `calibrate`. Its prior has seen these wells")
    found = seisporo.calibrate(_rows(wells))
    print("\n".join(str(found).partition("Offsets")[0].splitlines()))
    print(f"Near wells: {found.strength} over {found.reach:g} m; with tops {found.with_formations}")
    print(f"\nSAND, from gamma ray alone, in the other half of the wells\n{_HEADING}{_RIVALS}")
    for basin in ("Norway", "Sergipe"):
        wells, parts = [well for well in fit_global.public_wells() if well["basin"] == basin], []
        for half in (wells[::2], wells[1::2]):
            bins = bins_of("sand").query("basin == @basin")
            calibration = seisporo.calibrate(_rows(half, lithology="none"), reach=0)
            parts.append(
                predicted(bins[~bins.site.isin([w["site"] for w in half])], "sand", calibration)
            )
        row(basin, pd.concat(parts))


def speed() -> None:
    wells = fit_global.public_wells()
    order = np.random.default_rng(0).permutation(len(wells))
    print("\nCALIBRATING, with reading the logs")
    for count in (50, 100, 200):
        started = time.perf_counter()
        found = seisporo.calibrate(_rows([wells[n] for n in order[:count]]))
        seconds = time.perf_counter() - started
        print(f"{count} wells, {found.scores['velocity'].bins} bins: {seconds:.1f} s")


PARTS = {
    part.__name__: part
    for part in (rocks, mixture, formations, local, unseen, fluids, labels, speed)
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
