"""The loaded contact, against finite elements and against what statics demands."""

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import gearwright
from gearwright.gears.involute.contact import Springs
from gearwright.gears.involute.corrections import NO_RELIEF, Relief
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from support import figures, run_pair, spec_of, tripped

STEEL = {"type": "involute", "youngs_modulus": 206000, "poisson_ratio": 0.3}
SPUR = STEEL | {"module": 3, "teeth": [25, 50], "face_width": 30, "torque": 250}
HELICAL = STEEL | {"module": 3, "teeth": [30, 30], "helix_angle": 20, "face_width": 30, "torque": 400}
SET = STEEL | {"type": "planetary", "module": 2, "teeth": [21, 33, 87], "face_width": 25, "torque": 150}
KINDS = {
    "spur": SPUR,
    "helical": HELICAL,
    "herringbone": HELICAL | {"herringbone": True, "face_width": 60},
    "ring": SPUR | {"mate": "internal", "teeth": [25, 80]},
    "helical ring": HELICAL | {"mate": "internal", "teeth": [25, 80]},
    "rack": SPUR | {"mate": "rack", "teeth": [25, 20]},
    "step-up": SPUR | {"teeth": [50, 25]},
}


@np.errstate(all="ignore")
def analysed(pair):
    return analyse(read_pair(pair))


def without_measured_softness(pair, torque, reliefs=(NO_RELIEF, NO_RELIEF), crowning=0.0, tilt=0.0, positions=48):
    """The contact with C_M = 1, as finite elements have it."""
    springs = Springs(analysed(pair).mesh, 1.0, positions)
    return springs.under(torque, springs.gaps(reliefs, crowning, tilt))


# Korta and Mundo 2017, Mech. Mach. Theory 109, as transcribed in romusan/gears-inversion-reproducibility.
KORTA = STEEL | {
    "module": 2.6, "teeth": [57, 57], "center_distance": 150, "face_width": 23, "shift": [-0.1607, -0.1607],
    "tip_diameter": [154.5, 154.5], "dedendum": 1.0893, "root_radius": 0.555, "youngs_modulus": 210000,
}  # fmt: skip
BASE = 2.6 * 57 / 2 * np.cos(np.radians(20))
KORTAS_RELIEF = Relief(16.3, np.sqrt(77.25**2 - BASE**2) - np.sqrt(74.134**2 - BASE**2))


@pytest.mark.parametrize(
    ("relief", "torque", "elements", "formulas"),
    [
        (Relief(), 350, 6.078, 5.63), (Relief(), 500, 8.276, 7.80), (Relief(), 650, 10.527, 9.92),
        (KORTAS_RELIEF, 350, 3.542, 3.19), (KORTAS_RELIEF, 500, 5.689, 5.27), (KORTAS_RELIEF, 650, 7.960, 7.30),
    ],
)  # fmt: skip
def test_the_ripple_of_spur_teeth_is_that_of_published_finite_elements(relief, torque, elements, formulas):
    """``formulas`` is what a separate program made of the same model."""
    ripple = without_measured_softness(KORTA, torque, (relief, relief)).ripple
    assert ripple == pytest.approx(formulas, rel=0.03)
    assert 0.88 < ripple / elements < 1


WIND = STEEL | {"module": 45, "center_distance": 863, "face_width": 491}


@pytest.mark.parametrize(
    ("pair", "standard", "formulas"),
    [
        (
            STEEL | {
                "module": 8, "teeth": [17, 103], "helix_angle": 15.8, "center_distance": 500, "face_width": 100,
                "shift": [0.14522, "auto"], "backlash": 0.3333, "tip_diameter": [159.66, 872.35],
                "tooth_system": "iso53_d",
            },
            15.46, 15.26,
        ),
        (WIND | {"teeth": [19, 17], "shift": [0.617, "auto"], "tip_diameter": [978.808, 905.470]}, 17.93, 18.44),
        (
            WIND | {
                "mate": "internal", "teeth": [17, 56], "shift": [0.8021, "auto"], "tip_diameter": [905.470, 2475.118],
                "root_radius": [0.38, 0.3],
            },
            19.27, 18.15,
        ),
    ],
    ids=["ISO/TR 6336-30", "NREL 5 MW sun", "NREL 5 MW ring"],
)  # fmt: skip
def test_one_pair_of_teeth_is_as_stiff_as_iso_6336_says(pair, standard, formulas):
    springs = Springs(analysed(pair).mesh, 1.0)
    diagonal, onward = springs.chains
    bending = 1 / (diagonal - onward - np.roll(onward, 1, axis=-1))
    stiffness = (1 / (bending + springs.softness(np.full(bending.shape, 300.0)))).max()
    assert stiffness == pytest.approx(formulas, rel=0.03)
    assert stiffness == pytest.approx(standard, rel=0.065)


@pytest.mark.parametrize(
    ("amount", "crowning", "elements", "formulas"),
    [
        (0, 0, (1.20, 1.90, 507, 1378), (1.32, 2.18, 572, 1465)),
        (20, 8, (1.21, 1.42, 454, 1360), (1.29, 1.45, 460, 1369)),
    ],
)
def test_a_helical_pair_is_near_a_solid_model(amount, crowning, elements, formulas):
    """The solid model is our own, and coarse."""
    found = without_measured_softness(HELICAL, 400, [Relief(amount, 4.0)] * 2, crowning, 20.0, positions=24)
    uneven = found.face_loads.max() / found.face_loads.mean()
    results = found.ripple, uneven, found.loads.max(), found.pressures.max()
    assert results == pytest.approx(formulas, rel=0.03)
    assert results == pytest.approx(elements, rel=0.15)


@given(
    st.sampled_from(list(KINDS)), st.floats(1, 2000), st.floats(0, 60), st.floats(0, 30), st.floats(-80, 80),
    st.sampled_from(["long", "short"]),
)  # fmt: skip
def test_the_loads_balance_the_torque_at_every_position(kind, torque, relief, crowning, tilt, length):
    pair = KINDS[kind] | {"torque": torque, "tip_relief": {"amount": relief, "length": length}}
    loads = analysed(pair | {"crowning": crowning, "misalignment": tilt}).contact.nominal.loads
    helix = np.radians(pair.get("helix_angle", 0))
    base = 3 / np.cos(helix) * pair["teeth"][0] / 2 * np.cos(np.arctan(np.tan(np.radians(20)) / np.cos(helix)))
    assert loads.sum(axis=1).mean(axis=1) * pair["face_width"] * base / 1000 == pytest.approx(torque, rel=1e-6)


@pytest.mark.parametrize("kind", ["spur", "ring", "rack", "step-up"])
@pytest.mark.parametrize("torque", [30, 250, 600])
def test_auto_at_least_halves_the_ripple_of_aligned_spur_teeth(kind, torque):
    # Nearer to a contact ratio of 2, the scraping corners of plain teeth hide their ripple.
    pair = KINDS[kind] | {"torque": torque, "addendum": 0.75 if kind in ("ring", "rack") else 1}
    plain, relieved = (figures(**pair, tip_relief=each) for each in (0, "auto"))
    assert relieved["static_transmission_error"] < plain["static_transmission_error"] / 2
    assert (plain["status"], relieved["status"]) == ("warn", "pass")


@pytest.mark.parametrize("kind", ["spur", "helical"])
def test_no_given_relief_frees_the_corners_with_less_ripple_than_auto(kind):
    chosen = figures(**KINDS[kind], tip_relief="auto")["static_transmission_error"]
    reliefs = ({"amount": amount, "shape": shape} for amount in range(10, 50, 3) for shape in ("linear", "parabolic"))
    rows = (figures(**KINDS[kind], tip_relief=each) for each in reliefs)
    assert chosen <= 1.02 * min(row["static_transmission_error"] for row in rows if row["status"] == "pass")


def test_no_given_crowning_has_less_stress_than_auto():
    pair = HELICAL | {"tip_relief": 30, "misalignment": 30}
    given_ = [figures(**pair, crowning=amount)["peak_contact_stress"] for amount in range(0, 30, 2)]
    assert figures(**pair, crowning="auto")["peak_contact_stress"] <= 1.001 * min(given_) < 0.97 * given_[0]


def test_a_lightly_loaded_aligned_spur_pair_has_hertzs_stress_for_rigid_teeth():
    row = figures(**SPUR | {"torque": 5, "misalignment": 0})
    assert row["peak_line_load"] == pytest.approx(row["max_contact_force"] / 30, rel=1e-3)
    assert row["peak_contact_stress"] == pytest.approx(row["max_contact_stress"], rel=0.01)


def test_the_stiffness_is_the_slope_of_load_over_lag():
    contact = analysed(HELICAL | {"tip_relief": 15, "crowning": 6}).contact
    less, more = contact.at(0.995), contact.at(1.005)
    slopes = (more.face_loads.mean() - less.face_loads.mean()) / (more.errors - less.errors)
    assert contact.nominal.stiffness == pytest.approx(slopes.mean(), rel=0.005)


def test_plain_teeth_warn_of_their_corners_and_auto_mends_that(tmp_path):
    done = run_pair(tmp_path, SPUR | {"misalignment": 0}, plots=True)
    assert tripped(done) == {("corner_contact", "", "warn")}
    assert done.row["remedy"] == "{tip_relief: auto}"
    assert {"contact_pattern.svg", "transmission_error.svg"} <= {path.name for path in done.folder.iterdir()}


def test_without_its_keys_or_a_load_there_is_no_analysis():
    assert figures(**SPUR)["mesh_stiffness"] is None
    row = figures(**SPUR | {"torque": None, "tip_relief": 10})
    assert (row["status"], row["tip_relief_2"], row["mesh_stiffness"]) == ("pass", 10, None)
    assert "needs a torque and a face_width" in row["notes"]


def test_a_search_by_a_contact_column_gives_a_winner_that_has_it(tmp_path):
    search = HELICAL | {
        "sweep": {"face_width": [20, 24, 27.5, 32]},
        "select": {"minimize": "static_transmission_error", "keep": 1},
    }
    (row,) = gearwright.run(spec_of(search), into=tmp_path / "run", cache=False).rows
    # At this width the overlap ratio is 1, and the lines of contact keep their length.
    assert row["face_width_1"] == 27.5
    assert row["static_transmission_error"] < 1


def test_a_planet_has_one_pair_of_flanks_for_both_its_meshes():
    analysis = analysed(SET | {"tip_relief": "auto", "crowning": 5})
    outer, inner = analysis.outer, analysis.inner
    assert outer.wheels[1].relief == inner.wheels[0].relief
    assert outer.wheels[1].relief.length == pytest.approx(min(outer.double_contact, inner.double_contact))
    assert [each.contact.nominal.corner_loads for each in analysis.meshes.values()] == [(0, 0)] * 2
    row = figures(**SET, crowning=5)
    assert [row[f"crowning_{k}"] for k in (1, 2, 3)] == [None, 5, None]


@pytest.mark.parametrize("pair", [SPUR, HELICAL | {"existing": 2}, SET, SPUR | {"mate": "none", "teeth": 25}])
def test_the_note_has_the_keys_that_keep_the_chosen_flanks(pair):
    chosen = figures(**pair, tip_relief="auto", crowning="auto", misalignment=15)
    keys = yaml.safe_load(chosen["notes"].partition("follow the load; ")[2].partition(" keeps")[0])
    assert figures(**pair, **keys, misalignment=15)["static_transmission_error"] == chosen["static_transmission_error"]


def test_the_warning_names_the_wheel_whose_tips_scrape():
    problems = gearwright.calculate(**SPUR, existing=2, tip_relief="auto")["problems"]
    assert "the tips of the existing gear scrape" in problems
