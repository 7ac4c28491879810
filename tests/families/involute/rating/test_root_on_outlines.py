"""The root that is rated is the root that is exported."""

import numpy as np
import pytest

from designs import RACK, RING, SPUR
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from oracles import polyline, trace
from support import ROOT, library, run_pair

RATED = {"material": "case_hardened", "torque": 2, "speed": 1000, "face_width": 20}


@pytest.mark.parametrize(
    ("pair", "wheel"),
    [
        (SPUR | {"shift": [0.3, -0.2], "backlash": 0.2}, 1),
        (SPUR | {"dedendum": [1.25, 1.4], "root_radius": [0.38, 0.2]}, 2),
        (SPUR | {"teeth": [11, 40]}, 1),
        (RING | {"backlash": 0.2, "shift": [0.2, -0.4]}, 2),
        (RING | {"root_radius": 0.2}, 2),
        (RACK | {"backlash": 0.2}, 2),
    ],
)
def test_the_critical_section_is_that_of_the_dxf(tmp_path, pair, wheel):
    done = run_pair(tmp_path, pair | RATED, export={"tolerance": 1e-5})
    points = trace(polyline(done.folder / f"wheel_{wheel}.dxf"), spacing=0.002) / pair["module"]
    kind, teeth = pair.get("mate") if wheel == 2 else None, pair["teeth"][wheel - 1]
    across = points.imag / np.pi if kind == "rack" else np.angle(points) * teeth / (2 * np.pi)
    points = points[(across > 0) & (across < 0.5) & (points.real > (-2 if kind == "rack" else 0))]
    # From the root up, the tangent's angle to the tooth's middle falls to 30°, or on a ring to 60°.
    heading = np.diff(points[::-1])
    slope = np.degrees(np.arctan2(-heading.imag, heading.real * (-1 if kind == "internal" else 1)))
    at = np.flatnonzero(slope < (60 if kind == "internal" else 30))[0]
    radius = abs(heading[at - 15 : at + 15]).sum() / np.radians(slope[at - 15] - slope[at + 15])
    with np.errstate(all="ignore"):
        section = analyse(read_pair(pair | RATED)).loaded.rating.rated.teeth[wheel - 1].section
    assert 2 * points[::-1][at].imag == pytest.approx(section.chord, abs=0.003)
    assert radius == pytest.approx(section.fillet_radius, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pair", "wheel", "ratio"),
    [(SPUR, 1, 0.98), (SPUR, 2, 0.97), (SPUR | {"teeth": [12, 40]}, 1, 0.96), (RING, 2, 0.92)],
    ids=["pinion", "gear", "undercut", "ring"],
)
def test_the_nominal_root_stress_is_near_that_of_a_finite_element_model(tmp_path, pair, wheel, ratio):
    assert f"| {ratio} |" in (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    done = run_pair(tmp_path, pair | RATED, export={"tolerance": 1e-4})
    row, module, ring = done.row, pair["module"], "mate" in pair
    root, base, tip = (row[f"{circle}_diameter_{wheel}"] / 2 for circle in ("root", "base", "tip"))
    # The outer point of single contact. The undercut pinion's own tip is wholly active.
    roll = np.sqrt(tip**2 - base**2) + (1 if ring else -1) * (row["contact_length"] - row["base_pitch"])
    points = trace(polyline(done.folder / f"wheel_{wheel}.dxf"), spacing=0.015 * module)
    back = root + 5 * module if ring else max(root - 5 * module, 0.3 * root)
    found = library("elastic").root_stress(
        points, row[f"teeth_{wheel}"], module, root, back, np.hypot(roll, base), base
    )
    assert found * row["tangential_force"] / 20 / row[f"nominal_root_stress_{wheel}"] == pytest.approx(ratio, abs=0.015)
