"""The two meshes of a set, which share one centre distance and one planet."""

from dataclasses import dataclass, replace

import numpy as np

from gearwright.families.involute.concessions import ROUNDING
from gearwright.families.involute.design import Design
from gearwright.families.involute.mesh import Mesh, shift_sum_for
from gearwright.families.involute.role import Role
from gearwright.families.planetary.key_rules import MEMBERS, WHEELS, of_mesh, stated_shifts, three
from gearwright.families.planetary.layout import Layout
from gearwright.families.shared.load import Load
from gearwright.model.keys import both, number
from gearwright.model.results import Keys, member_name
from gearwright.numerics.arrays import Real

__all__ = ["Plan"]


def _mesh_keys(keys: Keys, layout: Layout, index: int) -> dict[str, object]:
    pair, planets = of_mesh(keys, index), layout.planets
    torque, speed = Load.of(pair).torque / 1000, number(keys.get("speed"))
    # A planet is bent both ways, unless it is itself said not to be.
    typed, bending = keys.get("reversed_bending"), three(keys.get("reversed_bending"))
    bending[1] = not (isinstance(typed, list) and typed[1] is False)
    role = Role(
        both(list(WHEELS[index:])),
        both([planets, 1, planets][index:]),
        both([planets, 2, planets][index:]),
        layout.load_sharing,
    )
    return pair | {
        "name": member_name(keys["name"], MEMBERS[index]),
        "teeth": list(layout.teeth[index : index + 2]),
        "helix_angle": (1 - 2 * index) * number(keys["helix_angle"]) + 0.0,
        "power": None,
        "torque": torque * layout.torque_share(index),
        "speed": speed * layout.speed_share(index),
        "role": role,
        **({"reversed_bending": bending[index : index + 2]} if keys.get("material") is not None else {}),
    }


@dataclass(frozen=True, eq=False)
class Plan:
    """A set before its shifts are chosen. Pairs are the sun's mesh and the ring's."""

    keys: Keys
    layout: Layout
    pairs: tuple[Keys, Keys]
    designs: tuple[Design, Design]

    @classmethod
    def of(cls, keys: Keys) -> "Plan":
        layout = Layout.of(keys)
        pairs = _mesh_keys(keys, layout, 0), _mesh_keys(keys, layout, 1)
        return cls(dict(keys), layout, pairs, (Design.of(pairs[0]), Design.of(pairs[1])))

    @property
    def typed(self) -> list[Real | None]:
        """Each shift that is not to be chosen."""
        return [None if isinstance(shift, str) else number(shift) for shift in stated_shifts(self.keys)]

    def sums(self, distance: Real) -> tuple[Real, Real]:
        """Of each mesh's shifts, without backlash."""
        return shift_sum_for(self.designs[0], distance), shift_sum_for(self.designs[1], -distance)

    def meshes(self, distance: Real, planet: Real) -> tuple[Mesh, Mesh]:
        """At this centre distance and this shift of the planet."""
        sun, _, ring = self.typed
        outer, inner = self.sums(distance)
        shifts = (outer - planet if sun is None else sun, planet), (planet, inner - planet if ring is None else ring)
        bare = [Mesh(design, shift, design.sign * distance) for design, shift in zip(self.designs, shifts, strict=True)]
        owed = []
        for mesh, total in zip(bare, (outer, inner), strict=True):
            # Where all shifts are typed, what they leave adds to the backlash, unless it is only their rounding.
            left = total - mesh.shift_sum
            rounding = np.abs(left * mesh.backlash_per_shift) < ROUNDING * mesh.design.rack.module
            owed.append(mesh.design.backlash / mesh.backlash_per_shift - np.where(rounding, left, 0)[()])
        shared = {1: owed[0], 2: 0.0, 3: owed[1]}.get(self.keys.get("existing", 0), owed[0] / 2)
        # A tooth_fit fixes each wheel's thinning by itself.
        thinning = (
            self.designs[0].thinning or (owed[0] - shared, shared),
            self.designs[1].thinning or (shared, owed[1] - shared),
        )
        first = replace(bare[0], design=replace(self.designs[0], thinning=thinning[0]))
        # An internal mesh never needs shorter tips on its pinion, so those that clear the sun's roots clear both.
        tips = 2 * np.nan_to_num(first.round_wheels[2].tip_radius, nan=1.0), self.designs[1].tip_diameter[1]
        return first, replace(bare[1], design=replace(self.designs[1], thinning=thinning[1], tip_diameter=tips))
