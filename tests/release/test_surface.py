"""A program written against a release keeps working, and an editor sees what it may use."""

import inspect
import runpy
import subprocess
import sys
import tomllib
import typing
from pathlib import Path

import pytest

import seisporo
from seisporo.cli.parser import parse_arguments
from seisporo.cli.usage import COMMANDS
from seisporo.core.options.rock import ZoneOptions

ROOT = Path(__file__).parents[2]
RELEASED = tomllib.loads((Path(__file__).parent / "surface.toml").read_text())


def keywords_of(function):
    """Those that its signature spells out, and those of its TypedDict."""
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.VAR_KEYWORD:
            (typed,) = typing.get_args(parameter.annotation)
            yield from typing.get_type_hints(typed)
        else:
            yield parameter.name


def test_no_name_has_gone():
    assert set(RELEASED["names"].split()) <= set(seisporo.__all__)
    assert set(RELEASED["zone_keys"].split()) <= set(ZoneOptions.described())


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_no_argument_has_gone_or_moved(name):
    function = getattr(seisporo, name)
    by_position, by_keyword = (part.split() for part in RELEASED["functions"][name].split("*"))
    parameters = inspect.signature(function).parameters.values()
    now = [each.name for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert now[: len(by_position)] == by_position
    assert set(by_keyword) <= set(keywords_of(function))


@pytest.mark.parametrize("name", RELEASED["members"])
def test_no_member_of_a_class_has_gone(name):
    kind = getattr(seisporo, name)
    annotated = (key for base in kind.__mro__ for key in inspect.get_annotations(base))
    assert set(RELEASED["members"][name].split()) <= {*dir(kind), *annotated}


@pytest.mark.slow
@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_still_parses(command):
    files = ["file"] * len(COMMANDS[command].arguments)
    bare = parse_arguments([command, *files])
    for flag in RELEASED["flags"][command].split():
        words = {"=": [f"{flag}1"], "+": [f"{flag[:-1]}=1", f"{flag[:-1]}=2"]}.get(flag[-1], [flag])
        parsed = parse_arguments([command, *files, *words])
        (value,) = (parsed[key] for key in parsed.keys() - bare.keys())
        assert value == {"=": "1", "+": ["1", "2"]}.get(flag[-1], not flag.startswith("--no-"))


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("map", "map_volume"),
        ("well", "well_porosity"),
        ("diagnose", "rank_models"),
        ("calibrate", "calibrate"),
        ("report", "write_report"),
    ],
)
def test_every_flag_is_a_keyword(command, function):
    assert set(COMMANDS[command].options) <= set(keywords_of(getattr(seisporo, function)))


def test_the_keywords_are_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts/write_keywords.py"))
    assert script["TARGET"].read_text("utf-8") == script["keywords"]()


@pytest.mark.slow
def test_mypy_sees_the_keywords(monkeypatch):
    Path("user.py").write_text(
        "import seisporo\n"
        "seisporo.map_volume('a.sgy', 'b.zarr', domain='depth', inline_range=(1, 9), dz=10)\n"
        "seisporo.map_volume('a.sgy', 'b.zarr', domian='depth')\n"
        "seisporo.read_well('a.las', depth_unit='yards')\n"
    )
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--no-site-packages"]
    run = subprocess.run([*command, "user.py"], capture_output=True, text=True, check=False)
    errors = [line.split(":")[1] for line in run.stdout.splitlines() if ": error:" in line]
    assert errors == ["3", "4"], run.stdout
