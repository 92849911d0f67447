"""The help and the summaries put first what a new user needs first."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from reservoirs import stored, survey, well

import seisporo
from seisporo.cli.parser import parse_arguments
from seisporo.cli.usage import COMMANDS

pytestmark = pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
EXAMPLES = [(name, line) for name, own in COMMANDS.items() for line in own.examples.values()]


def titles(summary):
    return re.findall(r"^(\w+) ", summary, re.MULTILINE)


def test_the_help_of_map_starts_with_two_examples_and_ten_options(cli):
    start, _ = cli("map", "--help").out.split("reading the input:")
    assert start.count("  seisporo map ") == 2
    assert len(re.findall(r"^  --", start, re.MULTILINE)) == 10


@pytest.mark.parametrize(("command", "line"), EXAMPLES)
def test_each_example_in_the_help_is_accepted(command, line):
    assert parse_arguments([command, *shlex.split(line)])["command"] == command


@pytest.mark.parametrize("line", COMMANDS["map"].examples.values())
def test_the_examples_of_map_run_in_the_demo(line, demo, cli):
    shutil.copy(demo.folder / line.split()[0], ".")
    assert cli("map", *shlex.split(line), "--max-depth=500").status == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_no_line_of_help_leans_on_the_line_before(command):
    for name, option in COMMANDS[command].options.items():
        assert not re.search(r"likewise|the same for|as above", option.meaning), name


def test_the_summary_of_map_leads_with_its_result():
    survey(lambda x, y, z: 1600 + 0 * z).to_netcdf("slow.nc", engine="netcdf4")
    summary = seisporo.map_volume("slow.nc", "a.zarr", seabed=100, model="friable-sand")
    assert titles(summary.text)[0] == "Result"
    assert "100% of the rock is beyond the model's velocities" in summary.text.splitlines()[0]
    assert " 0.0% " not in summary.text


def test_the_summary_of_interval_leads_with_its_totals_and_its_warnings():
    store = stored(survey(), rock="sand")
    maps = seisporo.interval_maps(store, top=2000, base=2040, resolution=200)
    assert titles(maps.summary)[:2] == ["Totals", "Warnings"]


def test_wells_share_the_assumptions_that_they_have_in_common():
    for name, porosity in {"a": 0.2, "b": 0.25}.items():
        rows = [f"{z},{2500 + z / 4},{2.65 - 1.62 * porosity + z / 1e5}" for z in range(1500, 2000)]
        Path(f"{name}.csv").write_text("\n".join(["depth,vp,rhob", *rows]))
    wells = [{"file": f"{name}.csv", "kb": 25, "water_depth": 100} for name in "ab"]
    text = str(seisporo.calibrate(wells))
    assert text.count("is in m/s, judged from its values") == 1
    assert titles(text)[0] == "Scores"
    assert titles(text)[-2:] == ["Wells", "Assumed"]


def test_the_summaries_of_a_well_lead_with_their_answer():
    logs = well("A", 0, 0, 0.2, vp=lambda depth: 1600 + 0 * depth)
    first = seisporo.well_porosity(logs, model="han").summary.splitlines()[0]
    assert "100% of the rock is beyond the model's velocities" in first
    assert titles(seisporo.rank_models(logs, models=["han"]).summary)[0] == "Models"
