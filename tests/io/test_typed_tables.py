from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisporo import InputError
from seisporo.core.errors import Notes
from seisporo.io.text.profile import read_profile
from seisporo.velocity.companions import CLAY

CLEAN = "depth,clay\n0,0.5\n1000.5,0.42\n2000,0.3\n"


def read(content, notes=None):
    Path("clay.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_profile(
        Path("clay.csv"), "clay", "clay|vcl", CLAY.units, notes or Notes(), buried=False
    )


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("Brønn 15/9\n\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n") + ",,\r\n\x1a",
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   ") + "END\n",
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "Exported,2020-05-01\nRows,3\n\n" + CLEAN,
        "depth;clay\n0;0,5\n1.000,5;0,42\n2.000;0,3\n",
        "depth;clay\n0;0,5\n1\u00a0000,5;0,42\n2\u00a0000;0,3\n",
        '"depth","clay"\n"0","0.5"\n"1,000.5","0.42"\n"2,000","0.3"\n',
        "0 0.5\n1000.5 0.42\n2e3 .3",
        "VCL,gamma,TVDSS\n0.3,70,-2000\n0.42,80,\u22121000.5\n0.5,90,0\n",
        CLEAN.replace("depth", "depth (m) vérifiés"),
        "depth,clay\nkm,%\n0,50\n1.0005,42\n2,30\n",
        "# Depth (km) Clay (%)\n0 50\n1.0005 42\n2 30\n",
        "# column 1: clay\n# column 2: depth in km\n.5 0\n.42 1.0005\n.3 2\n",
    ],
    ids=range(21),
)
def test_every_way_of_saving_gives_the_same_profile(content):
    profile = read(content)
    np.testing.assert_allclose(profile.depth, [0, 1000.5, 2000])
    np.testing.assert_allclose(profile.values, [0.5, 0.42, 0.3])


@pytest.mark.parametrize("rows", ["0 .5\n100 .5\n100 .2\n200 .2", "200 .2\n100 .2\n100 .5\n0 .5"])
def test_a_repeated_depth_is_a_step(rows):
    np.testing.assert_allclose(read(rows).at(np.array([99.0, 101.0])), [0.5, 0.2])


@pytest.mark.parametrize("gap", ["", "NaN", "#N/A", "-999.25"])
def test_a_gap_is_left_out_with_a_warning(gap):
    notes = Notes()
    assert read(CLEAN.replace("0.42", gap), notes).depth.tolist() == [0, 2000]
    assert "line 3" in notes.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of numbers"),
        (CLEAN.replace("0,0.5", "about 0,0.5"), "line 2: 'about 0'"),
        (CLEAN.replace("0.42", "0.42,7"), "line 3: 3 fields"),
        ("depth,clay\n0,0,5\n1000,0,4\n", "does not fit its 3 columns"),
        ("depth;clay\n1,500;1\n2,500;0\n", "decimals or thousands"),
        ("depth;clay\n1.500;1\n2.500;0\n", "decimals or thousands"),
        ("900\t1\n1.100\t0\n", "decimals or thousands"),
        (CLEAN.replace("0,0.5", "#DIV/0!,0.5"), "line 2: '#DIV/0!'"),
        ("about 0 0.5\n100 0.4\n200 0.3\n", "line 1: 3 fields"),
        ("depth;clay\n0;0.5\n100;0,4\n", "line 3: '0,4'"),
        ("Clay against time\n0 0.5\n100 0.4\n", "does not fit"),
        ("depth,porosity\n0,0.5\n100,0.4\n", "not a profile"),
        ("depth below seabed,clay\n0,0.5\n100,0.4\n", "from the seabed"),
        ("twt,clay\n0,0.5\n100,0.4\n", "not a profile"),
        ("1 2 3\n4 5 6\n", "3 unnamed columns"),
    ],
)
def test_what_could_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@given(st.text('0123456789.,; \t\n"#-edpthcly%', max_size=40))
def test_any_text_gives_a_sorted_profile_or_a_clear_error(text):
    try:
        profile = read(text)
    except InputError:
        return
    assert np.isfinite(profile.values).all()
    assert (np.diff(profile.depth) >= 0).all()
