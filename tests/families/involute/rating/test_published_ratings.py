"""Ratings that others printed. A figure holds to its rounding, or within the share that is named."""

import numpy as np
import pytest

from gearwright import calculate
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from gearwright.standards.iso6336 import loads


def printed(pair):
    """The calculation sheet, by symbol."""
    with np.errstate(all="ignore"):
        sheet = analyse(read_pair(pair)).calculation_sheet()
    found = {}
    for title, steps in sheet:
        for step in steps:
            found.setdefault(
                step.symbol if title != "Root" or step.symbol not in found else f"{step.symbol} root", step.values
            )
    return found


def assert_printed(found, table, share=0.0):
    """``table`` is as the source prints it: a symbol, then its values with a stroke between the wheels."""
    words = table.split()
    for symbol, texts in zip(words[::2], words[1::2], strict=True):
        for value, text in zip(found[symbol], texts.split("/"), strict=False):
            rounding = 0.5001 * 10 ** -len(text.partition(".")[2])
            assert text == "-" or float(value) == pytest.approx(float(text), abs=rounding, rel=share), symbol


# ISO/TR 6336-30, example 1, at second hand. The backlash gives its shifts as cut, 0.11779 and −0.02748.
ISO = {
    "type": "involute", "module": 8, "teeth": [17, 103], "helix_angle": 15.8, "center_distance": 500, "face_width": 100,
    "shift": [0.14522, "auto"], "backlash": 0.3333, "tip_diameter": [159.66, 872.35], "tooth_system": "iso53_d",
    "accuracy_grade": 5, "roughness": 6, "root_roughness": 18, "oil_grade": 320, "torque": 9000, "speed": 360,
    "life": 50000, "application_factor": 1, "material": {"name": "case_hardened", "bending_strength": 500},
    "factors": {"flank_correction": 1},
}  # fmt: skip
BOTH_EDITIONS = """
    ε_α 1.54909  ε_β 1.08337  F_t 127352  v 2.66420  σ_H0 1206.58  σ_HG 1338.48/1414.53  Z_H 2.39533
    Z_E 189.8117  Z_β 1.01944  Z_L 1.04739  Z_v 0.96911  Z_R 0.96599  Z_NT 0.910/0.962
"""


@pytest.fixture
def tip_relief(monkeypatch):
    """The example counts its 70 µm in K_v alone, and a spec's relief would count in K_Hα too."""
    monkeypatch.setattr(loads, "natural_relief", lambda _: 70)


@pytest.mark.usefixtures("tip_relief")
def test_isos_example_by_the_2019_edition():
    found = printed(ISO)
    assert_printed(found, BOTH_EDITIONS, 4e-5)
    assert_printed(found, "f_pt 8.5/9.0  f_fα 9.5/9.5  f_Hβ 8.0/9.0  K_v 1.00  σ_H 1299/1299  S_H 1.03/1.09")
    assert_printed(found, "σ_F0 350/339  σ_F 395/382  σ_FG 824/860  S_F 2.09/2.25")


@pytest.mark.usefixtures("tip_relief")
def test_isos_example_by_the_2006_edition():
    found = printed(ISO | {"rating_standard": "iso6336_2006"})
    assert_printed(found, BOTH_EDITIONS, 4e-5)
    assert_printed(found | {"c_γβ": [0.85 * found["c_γα"][0]]}, "c′ 12.37047  c_γα 17.46485  c_γβ 14.84512", 5e-5)
    assert_printed(found, "K_v 1.003  K_Hβ 1.16  K_Hα 1.000  σ_F0 401")
    # The example goes on from its factors as it has rounded them.
    assert_printed(found, "σ_H 1301.353  S_H 1.02853/1.08696", 3e-4)
    rounded = {"rating_standard": "iso6336_2006", "factors": {"face_load": 1.16}}
    assert_printed(printed(ISO | rounded), "K_Fβ 1.12803", 2e-5)


def test_isos_example_from_a_plain_spec():
    row = calculate(**ISO)
    assert printed(ISO)["x_E"] == pytest.approx([0.11779, -0.02748], abs=5e-5)
    safeties = [row[f"{place}_safety_{wheel}"] for place in ("flank", "root") for wheel in (1, 2)]
    # Without the tip relief, K_v is 0.2 % larger.
    assert safeties == pytest.approx([1.03, 1.09, 2.09, 2.25], abs=0.011)
    assert row["status"] == "warn"


# KISSsoft's reports of the NREL 5 MW gearbox, from the public repository gfsReboucas/Drivetrain.
HARD = {"name": "case_hardened", "bending_strength": 430}
WIND = {"type": "involute", "accuracy_grade": 6, "life": 175200, "rating_standard": "iso6336_2006", "material": HARD}


@pytest.fixture
def webbed(monkeypatch):
    """Sets C_R, which no spec can give."""
    solid = loads.single_stiffness
    return lambda factor: monkeypatch.setattr(loads, "single_stiffness", lambda *sizes: factor * solid(*sizes))


def test_the_wind_turbines_helical_stage(webbed):
    webbed(0.898)
    pair = {
        "module": 14, "teeth": [24, 95], "helix_angle": 10, "center_distance": 861, "face_width": 360,
        "shift": [0.48, "auto"], "tip_diameter": [380.747, 1395.376], "bore": [179.10, 1193.32], "torque": 40953,
        "speed": 1165.9, "factors": {"face_load": 1.15},
    }  # fmt: skip
    table = """
        f_pt 14/17  f_fα 18/22  c′ 13.832  c_γα 18.632  m_red 0.36503  N 0.410  K_v 1.092  K_Fβ 1.136  K_Hα 1.069
        s_Fn 2.227/2.340  ρ_F 0.425/0.385  h_Fe 1.004/1.151  Y_F 1.18/1.24  Y_S 2.28/2.35  Y_β 0.917  Y_X 0.910
        σ_F0 117.92/127.69  σ_F 195.64/211.85  σ_FG 637.15/654.72  S_F 3.26/3.09  Y_δrelT 1.001/1.005  Y_RrelT 0.957
        σ_H0 570.79  σ_H 739.61  Z_L 1.020  Z_v 1.022  Z_R 1.007  σ_HG 1338.30/1387.31  S_H 1.81/1.88  H_V 0.106
    """
    assert_printed(printed(WIND | pair), table, 0.003)


def test_the_wind_turbines_sun_and_planet(webbed):
    webbed(0.862)
    pair = WIND | {
        "module": 21, "teeth": [18, 36], "center_distance": 584, "face_width": 550, "shift": [0.389, "auto"],
        "tip_diameter": [432.838, 815.663], "torque": 285900.438 * 0.189, "speed": 246.8,
        "reversed_bending": [False, True], "factors": {"load_sharing": 1.1, "dynamic": 1.06, "face_load": 2.06},
    }  # fmt: skip
    table = """
        ε_α 1.370  K_Fβ 1.94  K_Hα 1.00  s_Fn 2.132/2.271  ρ_F 0.453/0.414  h_Fe 1.159/1.225  Y_F 1.47/1.38
        Y_S 2.04/2.18  σ_F0 73.95/74.21  σ_F 209.38/210.14  σ_FG -/429.38  S_F -/2.04  σ_H0 573.40  Z_B,D 1.08/1.00
        σ_H 1071.17/994.13  σ_HG -/1368.61  S_H -/1.38
    """
    assert_printed(printed(pair), table, 0.001)
    # The sun meets three planets.
    assert_printed(printed(pair | {"life": 3 * 175200}), "σ_FG 589.60  S_F 2.82  σ_HG 1295.42  S_H 1.21", 0.001)


def test_the_wind_turbines_planet_and_ring(webbed):
    webbed(0.862)
    ring = {"name": "tempered_alloy_steel", "hardness": 240, "pitting_strength": 700, "bending_strength": 290}
    pair = WIND | {
        "mate": "internal", "module": 21, "teeth": [36, 93], "center_distance": 584, "face_width": 550,
        "shift": [0.5039, "auto"], "tip_diameter": [815.663, 1906.081], "bore": 576.96, "torque": 285900.438 * 0.378,
        "speed": 123.4, "material": [HARD, ring], "roughness": [4.8, 8], "reversed_bending": [True, False],
        "factors": {"load_sharing": 1.1, "face_load": 1.15},
    }  # fmt: skip
    table = """
        ε_α 1.618  c′ 14.053  m_red 1.4684  K_v 1.06  Z_H 2.85  σ_H0 312.44  σ_H 404.76  Z_W -/1.135  σ_HG 1388.39
        S_H 3.43  Y_F 1.01  Y_S 2.48  σ_F0 61.98  S_F 4.18
    """
    assert_printed(printed(pair), table, 0.001)
    assert_printed(printed(pair | {"life": 3 * 175200}), "σ_HG -/732.21  S_H -/1.81", 0.001)


def test_steel_on_plastic():
    # FVA-Workbench, from the public repository tkuhn39/semesterthesis. The shifts are those as cut.
    pair = {
        "type": "involute", "module": 1, "teeth": [51, 52], "center_distance": 52, "face_width": [17, 15],
        "shift": [-0.2030, 0.0117], "tip_diameter": [52.894, 53.788], "dedendum": [1.1, 1.25], "root_radius": 0.2,
        "youngs_modulus": [210000, 4156], "poisson_ratio": [0.3, 0.34], "torque": 307.7 * 0.0255, "speed": 2250,
        "life": 100, "application_factor": 1, "oil_temperature": 80, "housing_area": 0.01,
        "material": ["case_hardened", "pa66"],
    }  # fmt: skip
    found = printed(pair)
    assert_printed(found, "H_V 0.0626  σ_H -/79.893  σ_F -/77.896  λ 0.038", 0.0021)
    assert_printed(found, "ϑ_F -/107.767  W_m -/0.040151", 0.0005)
