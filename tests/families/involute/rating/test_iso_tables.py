"""The tables of ISO 6336, written out from the transcriptions that docs/validation.md describes.

No expected value here comes from the code. Those with a calculation beside them were worked out by hand.
"""

import numpy as np
import pytest

from designs import SPUR
from gearwright.standards.iso6336 import loads, root
from gearwright.standards.iso6336.life import FLANK_CURVES, ROOT_CURVES
from support import figures

# The class, σ_Hlim and σ_Flim at the lowest and at the highest hardness.
MATERIALS = {
    "structural_steel": ("St", (110, 300, 119.05), (210, 400, 164.55)),
    "cast_steel": ("St", (140, 269.04, 105.82), (210, 338.06, 127.73)),
    "grey_iron": ("GG", (150, 286.95, 46.4), (240, 379.92, 69.44)),
    "nodular_iron": ("GGG", (175, 461.95, 180.25), (300, 641.2, 224)),
    "tempered_carbon_steel": ("V", (135, 484.875, 195.4), (210, 554.25, 213.4)),
    "tempered_alloy_steel": ("V", (200, 635.6, 272), (360, 845.68, 340)),
    "case_hardened": ("Eh", (660, 1500, 425), (800, 1500, 425)),
    "induction_hardened": ("IF", (500, 1152.5, 359), (615, 1214.715, 368.66)),
    "nitrided": ("NT", (650, 1250, 420), (900, 1250, 420)),
    "nitrided_tempered": ("NT", (450, 998, 363), (650, 998, 363)),
    "nitrocarburized": ("NVc", (300, 775.1, 289.9), (450, 950.15, 387.85)),
}
# The static factor, the cycles up to which it holds, and those of the knee.
Z_NT = {
    **dict.fromkeys(["St", "V", "GGG", "Eh", "IF"], (1.6, 1e5, 5e7)),
    **dict.fromkeys(["GG", "NT"], (1.3, 1e5, 2e6)),
    "NVc": (1.1, 1e5, 2e6),
}
Y_NT = {
    **dict.fromkeys(["St", "V", "GGG"], (2.5, 1e4, 3e6)),
    **dict.fromkeys(["Eh", "IF"], (2.5, 1e3, 3e6)),
    **dict.fromkeys(["GG", "NT"], (1.6, 1e3, 3e6)),
    "NVc": (1.1, 1e3, 3e6),
}


@pytest.mark.parametrize("group", Z_NT)
@pytest.mark.parametrize(("curves", "table"), [(FLANK_CURVES, Z_NT), (ROOT_CURVES, Y_NT)], ids=["flank", "root"])
def test_a_life_curve_runs_through_its_points(group, curves, table):
    factor, static, knee = table[group]
    cycles = np.array([1, static, (static * knee) ** 0.5, knee, (knee * 1e10) ** 0.5, 1e10, 1e12])
    found = curves[group].limit(curves[group].static_factor, 1.0, cycles)
    assert found == pytest.approx([factor, factor, factor**0.5, 1, 0.85**0.5, 0.85, 0.85])


@pytest.mark.parametrize("name", MATERIALS)
@pytest.mark.parametrize("end", [1, 2], ids=["softest", "hardest"])
def test_a_material_has_its_strengths_and_its_classs_curves(name, end):
    group, (hardness, pitting, bending) = MATERIALS[name][0], MATERIALS[name][end]

    def limits(cycles, **strengths):
        material = {"name": name, "hardness": hardness, **strengths}
        row = figures(**SPUR, material=material, torque=15, face_width=20, speed=1000, life=cycles / 60_000)
        return row["flank_limit_1"], row["root_limit_1"]

    assert limits(100)[0] == pytest.approx(Z_NT[group][0] * pitting)
    assert limits(1e10)[0] == pytest.approx(0.85 * limits(Z_NT[group][2])[0])
    assert limits(3e6) == pytest.approx(limits(3e6, pitting_strength=pitting, bending_strength=bending))


@pytest.mark.parametrize(
    ("groups", "velocity", "deviation", "pitch", "helix"),
    [
        ("Eh IF NT NVc", 3, 20, 1.5, 3),
        ("Eh IF NT NVc", 3, 100, 3, 6),
        # With a σ_Hlim of 640, 160/σ_Hlim is a quarter.
        ("St V GGG", 4.9, 100, 25, 50),
        ("St V GGG", 5.1, 100, 20, 40),
        ("St V GGG", 9.9, 100, 20, 40),
        ("St V GGG", 10.1, 100, 10, 20),
        ("GG", 4.9, 100, 27.5, 55),
        ("GG", 5.1, 100, 22, 45),
        ("GG", 10.1, 100, 11, 22),
        ("GG", 10.1, 20, 5.5, 11),
    ],
)
def test_running_in(groups, velocity, deviation, pitch, helix):
    for group in groups.split():
        found = [law(group, 640, velocity, deviation) for law in (loads.pitch_running_in, loads.helix_running_in)]
        assert found == pytest.approx([pitch, helix])


def test_running_in_removes_no_more_than_the_deviation():
    assert loads.helix_running_in("St", 300, 3, 10) == 10


@pytest.mark.parametrize(
    ("total", "ratio", "expected"),
    [
        # With B_p 0.1, B_f 0.2 and B_k 0.3. Up to an ε_γ of 2, C2, C3, C4 and C6 are 0.34, 0.23, 0.90 and 0.47.
        (1.75, 0.5, 1 + 0.5 * (0.032 + 0.068 + 0.069)),
        (1.75, 1.0, 1 + 0.032 + 0.068 + 0.27),
        (1.75, 1.15, 1.37),
        (1.75, 1.5, 0.047 + 0.094 + 0.786612),
        (1.75, 1.325, (1.37 + 0.927612) / 2),
        (1.2, 3.0, 0.047 + 0.094 + 0.75),
        # At 3 they are 0.57/2.7, 0.096/1.44, 0.42/1.56 and 0.12/1.26, and C7 is 1.
        (3.0, 0.5, 1 + 0.5 * (0.032 + 0.042222 + 0.02)),
        (3.0, 1.0, 1 + 0.032 + 0.042222 + 0.080769),
        (3.0, 2.0, 0.047 + 0.019048 + 1),
    ],
)
def test_the_dynamic_factor_below_in_and_above_resonance(total, ratio, expected):
    assert loads.dynamic_factor(ratio, 0.85, total, 0.1, 0.2, 0.3) == pytest.approx(expected, abs=1e-6)


def _ductile(share):
    """The static Y_δrelT at a Y_S of 3."""
    return (1 + 2 * share) / (1 + share)


@pytest.mark.parametrize(
    ("groups", "yielding", "slip", "static"),
    [
        ("St", 300, 0.0833, _ductile(0.93 * (200 / 300) ** 0.25)),
        ("St", 400, 0.0445, _ductile(0.93 * (200 / 400) ** 0.25)),
        ("V GGG", 500, 0.0281, _ductile(0.82 * (300 / 500) ** 0.25)),
        ("V GGG", 600, 0.0194, _ductile(0.82 * (300 / 600) ** 0.25)),
        ("V GGG", 800, 0.0064, _ductile(0.82 * (300 / 800) ** 0.25)),
        ("V GGG", 1000, 0.0014, _ductile(0.82 * (300 / 1000) ** 0.25)),
        ("Eh IF", 300, 0.003, 1.44),
        ("NT NVc", 300, 0.1005, 1.2),
        ("GG", 300, 0.3124, 1),
    ],
)
def test_notch_sensitivity(groups, yielding, slip, static):
    # A q_s of 2 makes (1 + 2 q_s)/5 equal to 1.
    enduring = (1 + slip**0.5) / (1 + (1.2 * slip) ** 0.5)
    for group in groups.split():
        assert root.notch_factors(group, yielding, 2.0, 3.0) == pytest.approx((enduring, static))


@pytest.mark.parametrize(
    ("groups", "polished", "rough"),
    [
        ("St", 1.07, 5.306 - 4.203 * 21**0.01),
        ("V GGG Eh IF", 1.12, 1.674 - 0.529 * 21**0.1),
        ("NT NVc GG", 1.025, 4.299 - 3.259 * 21**0.0058),
    ],
)
def test_the_surface_factor(groups, polished, rough):
    for group in groups.split():
        assert root.surface_factor(group, np.array([0.5, 20])) == pytest.approx([polished, rough])


@pytest.mark.parametrize(
    ("groups", "factors"), [("St V GGG", [1, 0.97, 0.85]), ("Eh IF NT NVc", [1, 0.95, 0.8]), ("GG", [1, 0.925, 0.7])]
)
def test_the_size_factor_at_modules_2_10_and_50(groups, factors):
    for group in groups.split():
        assert root.size_factor(group, np.array([2, 10, 50])) == pytest.approx(factors)
