"""Every model against published values, its own limits, and its inverse."""

from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from surveys import cube_velocity, has, labelled_cube, mapped

import seisporo
from seisporo import Flag, InputError
from seisporo.models.registry import MODELS
from seisporo.rockphysics.elastic import gassmann
from seisporo.rockphysics.granular import fill_pack

MIXTURES = ("textural", "bam")
SURFACES = [name for name in MODELS if name not in MIXTURES]
ROCKS = {
    "sandstone": 0.4, "limestone": 0.4, "dolomite": 0.4, "pumice": 0.8, "chalk": 0.65,
    "rock-salt": 0.4, "cracked-igneous": 0.05, "oceanic-basalt": 0.2,
    "sintered-glass-beads": 0.4, "glass-foam": 0.9,
}  # fmt: skip


def forward(model, porosity=None, clay=0.0, stress=20.0, **params):
    return seisporo.velocity_surfaces(porosity, clay, model=model, params=params, stress=stress)


@pytest.mark.parametrize(
    ("stress", "sand", "shale", "model", "velocities"),
    [
        (9, 0.3598, 0.4739, "bam", (2187, 2561, 1757)),
        (9, 0.3598, 0.4739, "textural", (2183, 2507, 1763)),
        (49, 0.3206, 0.2038, "bam", (2542, 3418, 2278)),
        (49, 0.3206, 0.2038, "textural", (2608, 3610, 2388)),
    ],
)
def test_mixtures_meet_their_reference_values(stress, sand, shale, model, velocities):
    ends = forward(model, clay=[0, sand * (1 - shale), 1 - shale], stress=stress)
    np.testing.assert_allclose(ends.velocity, velocities, atol=0.5)
    np.testing.assert_allclose(ends.porosity, (sand, sand * shale, shale), atol=1e-12)
    found = seisporo.porosity(np.array(velocities, float), model=model, stress=stress)
    np.testing.assert_allclose(found.porosity_grain[:2], ends.porosity[:2], atol=1e-3)
    np.testing.assert_allclose(found.porosity_matrix[1:], ends.porosity[1:], atol=1e-3)
    np.testing.assert_allclose(found.clay_matrix[1:], ends.clay[1:], atol=1e-3)
    assert found.porosity_grain[2].isnull()


@pytest.mark.parametrize(
    ("porosity", "upper", "lower"),
    [(0.1, (37.153, 18.833, 5119), 4419), (0.3, (11.126, 7.84, 3519), 3081)],
)
def test_chalk_meets_its_reference_values(porosity, upper, lower):
    rock = forward("chalk", porosity)
    np.testing.assert_allclose((rock.dry_bulk, rock.dry_shear), upper[:2], atol=5e-4)
    np.testing.assert_allclose((rock.velocity, rock.velocity_lower), (upper[2], lower), atol=0.5)
    found = seisporo.porosity(np.array([upper[2], lower]), model="chalk")
    assert (found.porosity[0], found.porosity_lower[1]) == pytest.approx((porosity,) * 2, abs=2e-4)
    assert found.porosity.equals(found.porosity_upper.rename("porosity"))


@pytest.mark.parametrize(("porosity", "moduli"), [(0.1, (21.369, 13.943)), (0.3, (6.584, 5.789))])
def test_the_lower_frame_of_chalk_meets_its_reference_values(porosity, moduli):
    assert fill_pack((4, 4), (65, 27.1), 0.4, porosity) == pytest.approx(moduli, abs=5e-4)


@pytest.mark.parametrize(
    ("model", "porosity", "moduli"),
    [
        ("friable-sand", 0.4, (1.96498, 2.88905)),
        ("friable-sand", 0.25, (4.71596, 5.58822)),
        ("contact-cement", 0.35, (6.06146, 8.36793)),
        ("constant-cement", 0.25, (8.72821, 10.60287)),
    ],
)
def test_sands_meet_their_reference_moduli(model, porosity, moduli):
    rock = forward(model, porosity)
    np.testing.assert_allclose((rock.dry_bulk, rock.dry_shear), moduli, atol=5e-6)
    assert rock.shear_velocity == pytest.approx(
        1000 * np.sqrt(moduli[1] / rock.density.item()), rel=1e-5
    )


def test_gassmann_meets_its_reference_value():
    assert gassmann(5, 36.6, 2.25, 0.25) == pytest.approx(10.82965, abs=5e-6)


def test_empirical_rules_are_their_equations():
    assert forward("wyllie", 0.2).velocity == pytest.approx(1 / (0.8 / 6038 + 0.2 / 1500))
    assert forward("raymer", 0.2).velocity == pytest.approx(0.64 * 6038 + 0.2 * 1500)
    assert forward("han", 0.2, 0.1).velocity == pytest.approx(5590 - 1386 - 218)
    assert forward("han", 0.2, 0.1, fit="dry").velocity == pytest.approx(5410 - 1270 - 287)
    assert forward("han", 0.2, 0.1, fit="dry").shear_velocity == pytest.approx(3570 - 914 - 183)
    found = seisporo.porosity(2500, model="gardner").porosity
    assert found == pytest.approx((2.65 - 0.31 * 2500**0.25) / 1.62, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("varying", [(), ("clay",), ("stress",), ("clay", "stress")], ids=str)
@pytest.mark.parametrize("name", SURFACES)
def test_inverse_undoes_forward_over_the_whole_range(name, varying):
    model, random, size = MODELS[name], np.random.default_rng(0), 50_000
    porosity = random.uniform(*model.porosity_range, size)
    porosity[:2] = np.add(model.porosity_range, (1e-9, 0))
    clay = random.uniform(0, 1, size) if "clay" in varying else np.array(0.15)
    stress = 0.01 * 10 ** random.uniform(0, 4, size) if "stress" in varying else np.array(15.0)
    velocity = model.surfaces(porosity, clay, stress)["velocity"]
    found = seisporo.porosity(velocity, clay, model=name, stress=stress).porosity
    # In `bounds`, all porosities of the softest shale have the velocity of brine.
    telling = velocity > (1463 if name.startswith("bounds") else 0)
    np.testing.assert_allclose(found[telling], porosity[telling], rtol=0, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("table", ["laboratory", "norne"])
@pytest.mark.parametrize("name", MIXTURES)
def test_both_branches_undo_forward_at_any_stress(name, table):
    stress, clay = np.linspace(0.1, 70, 301), np.linspace(0, 0.8, 161)
    rock = forward(name, clay=clay, stress=stress, table=table)
    stresses = np.broadcast_to(stress, rock.velocity.shape)
    options = {"model": name, "params": {"table": table}, "stress": stresses}
    found = seisporo.porosity(rock.velocity.values, **options)
    on_grain = rock.porosity.diff("clay").reindex_like(rock).shift(clay=-1).values < 0
    misses = {
        branch: np.maximum(
            abs(found[f"porosity_{branch}"].values - rock.porosity.values),
            abs(found[f"clay_{branch}"].values - clay[:, None]),
        )
        for branch in ("grain", "matrix")
    }
    assert np.fmin(*misses.values())[rock.velocity.notnull()].max() < 1e-3
    assert np.mean(misses["grain"][on_grain] < 1e-3) > 0.95  # the rest straddle the peak


@pytest.mark.parametrize("name", MIXTURES)
def test_the_branches_join_at_the_peak(name):
    peak = 0.3459 * (1 - 0.3739)
    rock = forward(name, clay=[peak - 1e-9, peak + 1e-9], stress=19)
    np.testing.assert_allclose(rock.velocity[0], rock.velocity[1], atol=1e-3)
    assert rock.velocity[0] >= forward(name, clay=None, stress=19).velocity.max()


def test_porosity_is_the_chosen_branch_and_flags_where_that_has_no_solution():
    velocity = np.array([1700.0, 2000, 2400, 2700])
    matrix = seisporo.porosity(velocity, model="bam", stress=9)
    grain = seisporo.porosity(velocity, model="bam", stress=9, params={"branch": "grain"})
    np.testing.assert_array_equal(matrix.porosity, matrix.porosity_matrix)
    np.testing.assert_array_equal(grain.porosity, matrix.porosity_grain)
    np.testing.assert_array_equal(matrix.porosity.isnull(), [True, False, False, True])
    assert matrix.flags.values.tolist() == [4, 0, 0, 8]
    assert grain.flags.values.tolist() == [4, 4, 0, 8]


def test_a_users_own_lists_replace_the_tables():
    own = {"stresses": "9,19,27", "sand_porosity": [0.36, 0.36, 0.32], "weight": (0.11, 0.14, 0.3)}
    own["shale_porosity"] = np.array([0.45, 0.55, 0.25])
    xr.testing.assert_equal(
        forward("bam", clay=None, **own), forward("bam", clay=None, table="norne")
    )
    assert forward("bam", clay=0.5, stress=14, **own).porosity == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("model", "velocity"),
    [
        *[(name, 6037.6) for name in ("critical-porosity", "friable-sand", "constant-cement")],
        ("marine-sediment", 6037.6),
        ("wyllie", 6038),
        ("raymer", 6038),
        ("chalk", 6108.9),
    ],
)
def test_rock_without_pores_is_the_mineral(model, velocity):
    assert forward(model, 0.0).velocity == pytest.approx(velocity, abs=0.1)
    if model != "constant-cement":  # its cement stays quartz
        assert forward(model, 0.0, clay=1).velocity == pytest.approx(3412, abs=1)


def test_marine_sediment_joins_friable_sand_at_critical_porosity():
    around = forward("marine-sediment", [0.25, 0.4 - 1e-9, 0.4 + 1e-9], clay=0.2).velocity
    np.testing.assert_allclose(
        around, forward("friable-sand", [0.25, 0.4, 0.4], 0.2).velocity, 1e-7
    )


def test_marine_sediment_is_equation_3_10_5():
    k, g, share = 1.96498, 2.88905, (0.6 - 0.4) / 0.6
    bulk = 1 / ((1 - share) / (k + 4 / 3 * g) + share / (4 / 3 * g)) - 4 / 3 * g
    assert forward("marine-sediment", 0.6).dry_bulk == pytest.approx(bulk, abs=1e-5)


def test_constant_cement_starts_on_contact_cement():
    xr.testing.assert_allclose(forward("constant-cement", 0.37), forward("contact-cement", 0.37))


@pytest.mark.parametrize(("rock", "critical"), ROCKS.items())
def test_each_rock_is_a_suspension_at_its_critical_porosity(rock, critical):
    surfaces = forward("critical-porosity", rock=rock)
    mineral, end = surfaces.isel(porosity=0), surfaces.isel(porosity=-1)
    wood = 1 / (critical / 2.25 + (1 - critical) / mineral.dry_bulk)
    assert (end.porosity, end.shear_velocity) == (critical, 0)
    assert end.velocity == pytest.approx(1000 * np.sqrt(wood / end.density))
    inside = surfaces.isel(porosity=slice(1, -1))
    options = {"model": "critical-porosity", "params": {"rock": rock}}
    found = seisporo.porosity(inside.velocity.values, **options).porosity
    np.testing.assert_allclose(found, inside.porosity, atol=1e-3)


def test_chalk_mixes_minerals_and_fluids():
    solid = forward("chalk", 0.0, clay=0.2, quartz=0.25)
    shares, bulks = np.array([0.6, 0.2, 0.2]), np.array([65, 36.6, 20.9])
    assert solid.dry_bulk == pytest.approx((shares @ bulks + 1 / (shares @ (1 / bulks))) / 2)
    oily = forward("chalk", 0.3, oil_saturation=0.8)
    fluid = 1 / (0.8 / 0.997 + 0.2 / 2.627)
    modulus = gassmann(11.12633, 65, fluid, 0.3) + 4 / 3 * 7.84
    assert oily.density == pytest.approx(0.7 * 2.71 + 0.3 * (0.8 * 0.65 + 0.2 * 0.997))
    assert oily.velocity == pytest.approx(1000 * np.sqrt(modulus / oily.density))


def test_chalk_takes_its_end_member_from_contact_cement():
    calcite = {
        f"{part}_{k}": v
        for part in ("mineral", "cement")
        for k, v in (("bulk", 65), ("shear", 27.1))
    }
    pack = forward("contact-cement", 0.4, critical_porosity=0.42, **calcite)
    chalk = forward("chalk", 0.4, end_member="contact-cement")
    xr.testing.assert_allclose(chalk[["dry_bulk", "dry_shear"]], pack[["dry_bulk", "dry_shear"]])
    assert 3 < chalk.dry_bulk < 5  # the paper finds about 4 GPa both ways


def test_p_wave_substitution_is_the_form_of_mavko():
    rock = forward("chalk", 0.3, substitution="p-wave")
    solid, dry = 65 + 4 / 3 * 27.1, (rock.dry_bulk + 4 / 3 * rock.dry_shear).item()
    wet = (rock.density * rock.velocity**2 / 1e6).item()
    assert wet / (solid - wet) == pytest.approx(dry / (solid - dry) + 2.627 / 0.3 / (solid - 2.627))


@pytest.mark.parametrize("name", MODELS)
def test_outside_its_velocities_every_model_flags(name):
    found = seisporo.porosity(np.array([1000.0, 8000, np.nan]), model=name, stress=20)
    assert (found.flags & 15).values.tolist() == [
        Flag.SLOWER_THAN_MODEL,
        Flag.FASTER_THAN_MODEL,
        Flag.NO_DATA,
    ]
    ends = (np.nan, np.nan) if name in MIXTURES else MODELS[name].porosity_range[::-1]
    np.testing.assert_allclose(found.porosity, (*ends, np.nan), atol=1e-7)


@pytest.mark.parametrize(
    ("model", "name", "inside", "outside"),
    [
        ("bam", "stress", (9, 49), (8.9, 49.1)),
        ("textural", "stress", (9, 49), (0, 200)),
        ("friable-sand", "stress", (0.01, 100), (0, 101)),
        ("han", "clay", (0, 0.5), (0.51,)),
    ],
)
def test_outside_its_stress_or_clay_a_model_flags(model, name, inside, outside):
    values, expected = [*inside, *outside], [False] * len(inside) + [True] * len(outside)
    together = seisporo.porosity(2450, model=model, **{name: values})
    apart = [seisporo.porosity(2450, model=model, **{name: value}) for value in values]
    assert has(together, Flag.OUTSIDE_MODEL_RANGE).tolist() == expected
    assert [has(one, Flag.OUTSIDE_MODEL_RANGE) for one in apart] == expected
    np.testing.assert_allclose(together.porosity, [one.porosity for one in apart], atol=1e-3)


@given(st.floats(0.02, 0.39), st.floats(0, 0.5), st.floats(0.5, 45))
def test_stress_stiffens_loose_sand(porosity, clay, stress):
    loose, loaded = forward("friable-sand", porosity, clay, [stress, 2 * stress]).velocity
    assert loose < loaded < forward("critical-porosity", 0.0, 0.0).velocity


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_a_cube_gets_what_an_array_gets(name, cube):
    result = mapped(cube, model=name)
    expected = seisporo.porosity(labelled_cube(cube_velocity()), model=name, seabed="auto")
    assert set(result) == set(expected)
    for variable in expected:
        np.testing.assert_allclose(result[variable], expected[variable], rtol=0, atol=4e-5)
    assert result.porosity.notnull().any()


@dataclass(frozen=True)
class Line(seisporo.Model):
    name = "line"
    porosity_range = (0.0, 0.4)
    stress_range = (1.0, 50.0)

    slope: float = seisporo.parameter(8000.0, "m/s", "fall with porosity", between=(1000, 10000))

    def surfaces(self, porosity, clay, stress):
        return {"velocity": 5000 - self.slope * porosity - 500 * clay + 10 * stress}


def test_a_users_model_runs_on_arrays_and_cubes(cube):
    found = seisporo.porosity(3000, 0.2, model=Line(), params={"slope": 7000}, stress=20)
    assert found.porosity == pytest.approx(2100 / 7000, abs=1e-5)
    result = mapped(cube, model=Line(), keep_stress=True, keep_velocity=True)
    expected = ((5000 - result.velocity + 10 * result.stress.clip(1)) / 8000).clip(0, 0.4)
    np.testing.assert_allclose(result.porosity, expected, atol=1e-4)
    job = xr.open_zarr("out.zarr").job
    assert (job["model"], job["params"]) == ("line", {"slope": 8000})


class Plain(seisporo.Model):
    porosity_range = (0.0, 0.4)

    def __init__(self, function):
        self.function = function

    def surfaces(self, porosity, clay, stress):
        return self.function(porosity)


def test_a_users_model_is_not_asked_outside_the_range_it_declares():
    class Logarithmic(Line):
        def surfaces(self, porosity, clay, stress):
            return {"velocity": 5000 - 8000 * porosity + 100 * np.log(stress)}

    found = seisporo.porosity(3000, model=Logarithmic(), stress=[0, 10, 80])
    np.testing.assert_allclose(found.porosity, (2000 + 100 * np.log([1, 10, 50])) / 8000, atol=1e-5)
    assert found.flags.values.tolist() == [128, 0, 128]


def test_two_users_models_never_share_a_table():
    for top in (5000, 4000):
        model = Plain(lambda phi, top=top: {"velocity": top - 5000 * phi})
        assert seisporo.porosity(3500, model=model).porosity == pytest.approx(
            (top - 3500) / 5000, abs=1e-5
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": Line}, "is a class"),
        ({"model": Plain(lambda phi: 5000 - phi)}, "does not return"),
        ({"model": Plain(lambda phi: {"velocity": 5 - phi})}, "Velocity is in m/s"),
        ({"model": Plain(lambda phi: {"velocity": 3000 + 100 * phi})}, "rises with porosity"),
        ({"model": Plain(lambda phi: {"velocity": 3000.0})}, "does not change"),
        ({"model": "bam"}, "Or give stress="),
        ({"model": "bam", "stress": 9e6}, "net stress in MPa"),
        ({"model": "bam", "params": {"branch": "grains"}}, "Did you mean 'grain'"),
        ({"model": "bam", "params": {"stresses": "9,19"}}, "one for each of the 2"),
        ({"model": "bam", "params": {"stresses": [9, 9, 20, 30, 40]}}, "rising order"),
        ({"model": "constant-cement", "params": {"end_porosity": 0.45}}, "below critical"),
        ({"model": "marine-sediment", "params": {"max_porosity": 0.9}, "stress": 0}, "rises"),
    ],
)
def test_a_wrong_model_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        seisporo.porosity(3000, **options)
