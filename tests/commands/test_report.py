"""The report, in headless Chromium."""

import shutil
import tomllib
import tracemalloc
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import tomlkit
import xarray as xr
from playwright.sync_api import sync_playwright
from surveys import cube_velocity, save_zarr, write_cube, write_line

import seisporo

MARKUP = (
    r"""<img src=x onerror="document.title='ran'"></td><script>alert(1)</script> $\x$ {{7*7}} 井"""
)


@contextmanager
def opened(path):
    """The page, offline. It may raise no error, and ask for nothing but itself."""
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        if not (program := next(filter(None, map(shutil.which, names)), None)):
            pytest.skip("There is no Chromium. Run `playwright install chromium`")
        page = playwright.chromium.launch(executable_path=program).new_page(offline=True)
        trouble, address = [], Path(path).resolve().as_uri()
        for event in ("pageerror", "console", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda request: request.url == address or trouble.append(request.url))
        page.goto(address)
        yield page
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 300)")
        assert trouble == []


def test_the_reader_steps_through_the_slices(demo):
    with opened(demo.folder / "report.html") as page:
        assert page.locator(".stepper b").all_inner_texts() == ["Inline", "Crossline", "Depth"]
        inlines = page.locator(".stepper").first
        seen = {}
        for button in ("Previous", "Previous", "Previous", *["Next"] * 5):
            inlines.get_by_label(button).click()
            seen[inlines.locator("output").inner_text()] = inlines.locator(
                "img:visible"
            ).get_attribute("src")
        assert sorted(seen) == [f"inline {number}" for number in range(1012, 1118, 24)]
        assert len(set(seen.values())) == 5
        inlines.get_by_role("slider").press("Home")
        assert inlines.locator("img:visible").get_attribute("alt") == "inline 1012"


def test_it_states_the_flags_the_scores_and_the_job(demo):
    store = xr.open_zarr(demo.folder / "porosity.zarr")
    scores = tomllib.loads((demo.folder / "field.toml").read_text())["scores"]
    with opened(demo.folder / "report.html") as page:
        water = page.locator("#flags tr", has=page.get_by_text("water", exact=True)).inner_text()
        assert f"{((store.flags & 2) != 0).values.mean():.1%}" in water
        assert "--seabed" in water
        assert f"{scores['velocity']['rms']:.3f}" in page.locator("#scores tr").nth(1).inner_text()
        page.locator("summary").click()
        assert "field.toml" in page.locator("#job").inner_text()


def test_it_opens_with_the_answer(demo):
    maps = seisporo.interval_maps(demo.folder / "porosity.zarr", zone="reservoir")
    with opened(demo.folder / "report.html") as page:
        headings = page.locator("h2").all_inner_texts()[:3]
        assert headings == ["Porosity and pore volume", "Through the wells", "How far to trust it"]
        row = page.locator("#totals tr").nth(1).inner_text()
        assert f"{maps.pore_volume.item() / 1e6:.4g} million m3" in row
        assert f"{maps.mean_porosity_q10.item():.3f} to" in row
        assert page.locator(".pair img").count() == 2


def test_a_well_name_with_markup_stays_text(demo):
    calibration = tomlkit.parse((demo.folder / "field.toml").read_text())
    calibration["wells"][0]["name"] = calibration["credit"] = MARKUP
    calibration["velocity"] = "sonic"
    for name in ("top.gri", "base.gri"):
        shutil.copy(demo.folder / name, name)
    Path("field.toml").write_text(tomlkit.dumps(calibration), "utf-8")
    shots = shutil.copy(demo.folder / "checkshot.txt", "<b>&amp;.txt")
    job = {"checkshot": shots, "well_lines": 167, "calibration": "field.toml"}
    seisporo.map_volume(config=demo.folder / "line.zarr", output="<i>.zarr", **job)
    seisporo.write_report("<i>.zarr", "report.html")
    with opened("report.html") as page:
        assert page.get_by_role("cell", name=MARKUP).inner_text() == MARKUP
        assert page.locator("#ties td").first.inner_text() == "<b>&amp;"
        assert page.title() == "<i>.zarr: porosity report"
        assert page.locator("script").count() == 1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
@pytest.mark.parametrize(
    "job",
    [
        {"model": "bam", "keep_overpressure": True},
        {"output_domain": "time"},
        {"seabed": 5000},
        {"inline_range": (102, 102), "crossline_range": (20, 20)},
        {"min_depth": 500, "max_depth": 500},
        {"zones": [{"top": 400, "model": "chalk"}]},
        {"velocity": "line.sgy"},
        {"velocity": "bare.sgy"},
    ],
    ids=str,
)
def test_any_store_has_a_report(cube, job):
    write_line("line.sgy", cube_velocity()[0])
    write_cube("bare.sgy", cube_velocity(), header={181: 0, 185: 0})
    seisporo.map_volume(**{"velocity": cube, "output": "out.zarr", "domain": "depth"} | job)
    seisporo.write_report("out.zarr", "report.html", slices=1)
    page = Path("report.html").read_text("utf-8")
    assert "not calibrated" in page
    assert page.count("data:image/png") >= 3


@pytest.mark.slow
def test_it_warns_of_what_the_numbers_leave_out(cube):
    seisporo.map_volume(cube, "out.zarr", domain="depth", calibration="north-sea", scale=1.9)
    seisporo.write_report("out.zarr", "report.html", slices=1)
    page = Path("report.html").read_text("utf-8")
    assert "leave out the error of seismic velocity" in page
    assert "and has no usable porosity" in page


@pytest.mark.slow
def test_its_memory_does_not_follow_the_volume():
    peaks = []
    for side in (100, 100, 300):  # the first fills the caches of matplotlib
        labels = {
            "inline": np.arange(side),
            "crossline": np.arange(side),
            "depth": np.arange(600.0),
        }
        velocity = xr.DataArray(
            np.broadcast_to(np.float32(2500), (side, side, 600)), labels, name="vp"
        )
        source = save_zarr(velocity.chunk(inline=50), f"{len(peaks)}.zarr")
        seisporo.map_volume(source, "out.zarr", seabed="none", overwrite=True)
        tracemalloc.start()
        seisporo.write_report("out.zarr", "report.html", slices=1, overwrite=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < velocity.nbytes / 4
