import io
import os
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings
from surveys import cube_velocity, write_cube

from seisporo.cli.main import exit_status

pytest_plugins = ["servers"]
matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Mark as slow each test that needs the demo or a server, which take seconds to start."""
    for item in items:
        if {"demo", "cluster", "endpoint"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("SEISPORO_DATA")
    if not folder:
        pytest.skip("SEISPORO_DATA does not name the folder of field data")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def _work_in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Its folder, which tests only read, and what it printed."""
    folder = tmp_path_factory.mktemp("demo")
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        assert exit_status(["demo", str(folder)]) == 0
    return SimpleNamespace(folder=folder, out=out.getvalue(), err=err.getvalue())


@pytest.fixture
def cube():
    return write_cube("cube.sgy", cube_velocity())


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            status = exit_status([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def case():
    """Copies a folder of tests/cases to where the test runs."""
    return lambda name: shutil.copytree(
        Path(__file__).parent / "cases" / name, ".", dirs_exist_ok=True
    )
