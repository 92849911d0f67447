"""The quick check of options agrees with pydantic, and a plain job starts with few imports."""

import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np

from seisporo.core.options import jobs
from seisporo.core.options.base import Options
from seisporo.core.options.parser import _validator
from seisporo.core.options.plain_values import plain_value

NUMBERS = [0, 1, -1, 2, 51, 237, 238, 5000, 10**20, 0.0, -0.0, 0.35, 0.5, 1.0, 2.5, -3.0, 1e300]
ODD = [float("nan"), float("inf"), True, False, np.float32(2), np.int64(2), Path("a.txt"), (1, 2)]
WORDS = ["depth", "Depth", "rms", "auto", "sand", "a.txt", "", " 2", "02", "1_0", "٣", "5%", "nan"]
VALUES = [*NUMBERS, *map(str, NUMBERS), *ODD, *WORDS]


def groups(kind=Options):
    for own in kind.__subclasses__():
        yield own
        yield from groups(own)


def test_what_is_accepted_is_what_pydantic_makes_of_it():
    assert {spec.type for spec in fields(jobs.MapJob)} <= set(groups())
    accepted = 0
    for spec in (spec for group in groups() for spec in fields(group) if spec.metadata):
        for value in VALUES:
            if (plain := plain_value(spec.type, value)) is not None:
                checked = _validator(spec.type).validate_python(value)
                assert repr(plain) == repr(checked), (spec.name, value)
                accepted += 1
    assert accepted > 500


def test_a_plain_job_imports_no_large_library_that_it_does_not_use(cube):
    script = (
        "import sys; from seisporo.cli.main import main; status = main(); "
        "print(status, *{'dask.array', 'pydantic', 'xarray', 'zarr', 'scipy.linalg'}"
        " & set(sys.modules))"
    )
    job = ["map", cube, "out.zarr", "--domain=depth", "--clay=0.3", "--workers=2", "--quiet"]
    command = [sys.executable, "-c", script, *job, "--tile-traces=9", "--overwrite"]
    subprocess.check_output(command)  # which may have to compile
    assert subprocess.check_output(command, text=True).split() == ["0"]
