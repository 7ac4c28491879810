"""The one linear solve, against the closed forms of the textbooks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gearwright.gears.kinematics import HOUSING, Drive, Mesh, Wheel

counts = st.integers(10, 200)


def test_an_idler_drops_out_of_the_ratio_and_reverses_the_sense():
    first, idler, last = Wheel("a", 18, "in"), Wheel("b", 25, "pin"), Wheel("c", 54, "out")
    assert Drive([Mesh((first, last), HOUSING)], "in", "out").ratio == -3
    assert Drive([Mesh((first, idler), HOUSING), Mesh((idler, last), HOUSING)], "in", "out").ratio == 3


@given(counts, counts)
def test_a_planetary_set_follows_willis(sun, planet):
    ring = sun + 2 * planet
    wheels = Wheel("sun", sun, "sun"), Wheel("planet", planet, "planet"), Wheel("ring", -ring, "ring")
    meshes = [Mesh(wheels[:2], "carrier"), Mesh(wheels[1:], "carrier")]
    assert Drive(meshes, "sun", "carrier", "ring").ratio == pytest.approx(1 + ring / sun)
    assert Drive(meshes, "sun", "ring", "carrier").ratio == pytest.approx(-ring / sun)
    assert Drive(meshes, "ring", "carrier", "sun").torque(meshes[0]) == pytest.approx(sun / ring)


@given(counts, counts, counts, counts)
def test_each_mesh_of_a_plain_train_carries_the_whole_power(a, b, c, d):
    fast = Mesh((Wheel("a", a, "in"), Wheel("b", b, "middle")), HOUSING)
    slow = Mesh((Wheel("c", c, "middle"), Wheel("d", d, "out")), HOUSING)
    drive = Drive([fast, slow], "in", "out")
    assert (drive.torque(fast), drive.torque(slow) * abs(drive.speed("middle"))) == pytest.approx((1, 1))


def test_candidates_are_solved_together_and_whole_ratios_are_exact():
    suns = np.arange(12.0, 60)
    sun, planet, ring = Wheel("s", suns, "in"), Wheel("p", 2.5 * suns, "pin"), Wheel("r", -6 * suns, HOUSING)
    assert (Drive([Mesh((sun, planet), "arm"), Mesh((planet, ring), "arm")], "in", "arm").ratio == 7).all()
