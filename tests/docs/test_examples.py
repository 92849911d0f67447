import re
import runpy
from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.slow
def test_nmo_section():
    names = runpy.run_path(str(EXAMPLES / "nmo_section.py"))
    # Its picks carry 0.4% noise, and so does the scale that delta is twice as sensitive to.
    assert names["tie"].delta == pytest.approx(names["TRUE_DELTA"], abs=0.008)


def test_fwi_section():
    summary = runpy.run_path(str(EXAMPLES / "fwi_section.py"))["summary"]
    assert summary.flag_shares["water"] == 12 / 240


def test_the_notebook_runs_and_its_range_holds_the_well(demo, monkeypatch):
    Path("seisporo-demo").symlink_to(demo.folder)
    monkeypatch.setenv("IPYTHONDIR", str(Path("ipython").absolute()))
    notebook = nbformat.read(EXAMPLES / "section.ipynb", as_version=4)
    nbclient.execute(notebook, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 3
    assert int(re.match(r"\d+", outputs[-1].text)[0]) > 60


def test_the_accuracy_benchmark_bins_a_well(data, monkeypatch):
    benchmarks = EXAMPLES.parent / "benchmarks"
    monkeypatch.syspath_prepend(benchmarks)
    monkeypatch.setenv("SEISPORO_DATA", str(data))
    binned = runpy.run_path(str(benchmarks / "north_sea.py"))["binned"]
    well = {"file": data / "wells/force2020/16_2-16.las", "kb": 26, "water_depth": 115}
    assert binned([well]).size == 28
