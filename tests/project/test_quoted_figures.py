"""Every figure that the manual quotes is what the product gives. Each is written out as the page has it."""

import re

import pytest
import yaml

import gearwright
from designs import GEROTOR, REDUCER, SPUR, trochoid
from support import ROOT, figures, run_pair

pytestmark = pytest.mark.slow


def page(name):
    """The text on one line."""
    return " ".join((ROOT / name).read_text(encoding="utf-8").split())


def job(tmp_path, name):
    """The row of the first pair that a spec of docs/jobs.md exports."""
    text = re.search(rf"^# {name}\.yaml\n.*?(?=^```)", (ROOT / "docs/jobs.md").read_text("utf-8"), re.M | re.S)[0]
    spec = yaml.safe_load(text) | {"export": {"plots": False}}
    return gearwright.run(spec, into=tmp_path / name).rows[0]


def test_the_smallest_stage_for_5_kw(tmp_path):
    quoted = "{teeth_1} and {teeth_2} teeth of module {module:g}, at {center_distance:.1f} mm"
    assert quoted.format_map(job(tmp_path, "power")) in page("docs/jobs.md")


def test_the_worn_gear_and_the_module_of_its_new_pinion(tmp_path):
    row = job(tmp_path, "worn")
    quoted = "module {module:g} at {pressure_angle:g}°, with a shift of {shift_1:.3f}".format_map(row)
    assert quoted.replace("-", "−") in page("docs/jobs.md")
    assert job(tmp_path, "pinion")["module"] == row["module"]


@pytest.mark.parametrize(
    ("name", "column", "heading"),
    [
        ("stage", "ratio", "A {:.0f}:1 stage"),
        ("planetary", "ratio", "The smallest {:.0f}:1 planetary stage"),
        ("pump", "displacement", "A {:.0f} cm³/rev oil pump"),
    ],
)
def test_a_job_gives_what_its_heading_says(tmp_path, name, column, heading):
    assert heading.format(job(tmp_path, name)[column]) in page("docs/jobs.md")


def test_the_actuator_passes_and_its_motor_is_strong_enough(tmp_path):
    row = job(tmp_path, "reducer")
    assert (row["status"], row["orbit_ratio"]) == ("pass", 19)
    assert row["input_torque"] < 0.25


def test_the_readmes_remedy():
    assert f"`{gearwright.calculate(**SPUR | {'teeth': [12, 24]})['remedy']}`" in page("README.md")


def test_the_printed_pair_for_a_small_motor(tmp_path):
    row = job(tmp_path, "motor")
    assert "{teeth_1} and {teeth_2} teeth of module {module:g}, {face_width_1:g} mm wide".format_map(row) in page(
        "docs/jobs.md"
    )
    assert row["unchecked"] == "fatigue, wear, grip of the flat"


def test_the_face_load_factor_of_hard_teeth():
    load = {
        "face_width": 20,
        "torque": 40,
        "application_factor": 1,
        "speed": 1000,
        "material": "16MnCr5",
        "accuracy_grade": 7,
    }
    row = figures(**SPUR | load)
    quoted = f"{row['face_load_factor']:.1f} for module 2, grade 7, at {row['tangential_force'] / 20:.0f} N/mm"
    assert quoted in page("docs/strength.md")


TWIN = trochoid(1, 15, 45, 4, 2, face_width=8, clearance=0.02, radial_clearance=0.02, discs=2, torque=120)


@pytest.mark.parametrize(
    ("pair", "cells"),
    [
        (REDUCER, "force, N | {loaded_contact_force:.0f} |"),
        (REDUCER, "stress, MPa | {loaded_contact_stress:.0f} |"),
        (TWIN, "force, N | {loaded_contact_force:.0f} |"),
        (GEROTOR, "| {loaded_contact_force:.0f}; {loaded_contact_stress:.0f} |"),
        (GEROTOR, "| {drive_torque:.2f}; {shaft_load:.0f} |"),
        (GEROTOR, "| {filling_speed:.0f}; {volumetric_efficiency:.3f} |"),
    ],
)
def test_the_table_of_loaded_figures(pair, cells):
    assert cells.format_map(figures(**pair)) in page("docs/validation.md")


def test_the_half_lands_of_a_pump():
    row = figures(**trochoid(1, 11, 34.4, 7.5, 2.2, use="pump"))
    assert f"| {row['inlet_start']:.2f}; {180 - row['inlet_end']:.2f} |" in page("docs/validation.md")


def test_a_true_envelope_chokes_at_under_a_tenth_of_the_speed():
    pump = trochoid(1, 7, 30, 8, 3, face_width=20, pressure=10)
    on_carrier, envelope = (figures(**pump | keys) for keys in ({"carrier": "integral"}, {"mate": "envelope"}))
    assert envelope["filling_speed"] < on_carrier["filling_speed"] / 10
    assert "can choke at under a tenth of the speed" in page("docs/loaded.md")


def test_the_textbooks_least_shift_against_the_true_one_at_25_degrees(tmp_path):
    done = run_pair(tmp_path, SPUR | {"pressure_angle": 25})
    (check,) = (check for check in done.checks if (check["check"], check["wheel"]) == ("undercut", "1"))
    true_least = float(check["limit"]) - float(check["value"])
    assert f"differ by {abs(true_least - done.row['min_shift_1']):.2f} at 25°" in page("docs/theory.md")
