"""Pairs for the tests: a few plain ones, and seeded random ones of every type."""

import math
from functools import partial

STAGE = {"type": "involute", "module": 3, "teeth": [12, 24], "shift": [0.6, 0.36]}
SPUR = {"type": "involute", "module": 2, "teeth": [20, 40]}
RING = {"type": "involute", "mate": "internal", "module": 2, "teeth": [24, 64]}
RACK = {"type": "involute", "mate": "rack", "module": 2, "teeth": [20, 12]}
DISC = {"type": "epicycloid", "teeth": 10, "pin_circle_diameter": 80, "pin_diameter": 8, "eccentricity": 2}
PUMP = {
    "type": "epicycloid",
    "mate": "envelope",
    "teeth": 6,
    "pin_circle_diameter": 80,
    "pin_diameter": 14,
    "eccentricity": 4,
}
ROLLERS = {"type": "hypocycloid", "teeth": 6, "pin_circle_diameter": 80, "pin_diameter": 12, "eccentricity": 4}
WHEEL = ROLLERS | {"mate": "envelope"}
EVERY_KIND = {"spur": SPUR, "ring": RING, "rack": RACK, "disc": DISC, "pump": PUMP, "rollers": ROLLERS, "wheel": WHEEL}


def trochoid(side, pins, radius, pin_radius, eccentricity, mate="pins", **keys):
    """From the symbols of docs/theory.md."""
    return {
        "type": "epicycloid" if side > 0 else "hypocycloid", "mate": mate, "teeth": pins - (side > 0),
        "pin_circle_diameter": 2 * radius, "pin_diameter": 2 * pin_radius, "eccentricity": eccentricity, **keys,
    }  # fmt: skip


# The cases of docs/validation.md.
REDUCER = trochoid(1, 30, 60, 3.5, 1.3, face_width=10, clearance=0.02, torque=150) | {
    "output_holes": {"count": 8, "circle_diameter": 78, "pin_diameter": 12}
}
GEROTOR = trochoid(1, 7, 30, 8, 3, face_width=20, clearance=0.03, carrier="integral", carrier_diameter=57) | {
    "rim_diameter": 80, "bore": 18, "axial_clearance": 0.05, "speed": 1500, "pressure": 10,
}  # fmt: skip
MOTOR = trochoid(1, 7, 36, 8, 3, face_width=18, clearance=0.02, torque=200, use="motor")


def random_involute(rng, mate):
    z1, module = rng.choice([rng.randint(6, 20), rng.randint(12, 60)]), rng.choice([0.3, 1, 2.5, 6])
    z2 = {"external": rng.randint(8, 120), "internal": z1 + rng.randint(1, rng.choice([12, 70])), "rack": 9}[mate]
    x2 = {"external": rng.uniform(-0.7, 1), "internal": rng.uniform(-1, 0.3), "rack": 0}[mate]
    keys = {
        "type": "involute", "mate": mate, "module": module, "teeth": [z1, z2],
        "shift": [round(rng.uniform(-0.6, 1), 3), round(x2, 3)],
        "pressure_angle": rng.choice([14.5, 20, 20, 25, 30]), "helix_angle": rng.choice([0, 0, 0, 25]),
        "tip_shortening": rng.random() < 0.6, "backlash": rng.choice([0, 0, 0.05 * module]), "face_width": 10 * module,
    }  # fmt: skip
    if rng.random() < 0.3:
        keys |= {"addendum": rng.choice([0.8, 1.1, 1.2]), "root_radius": rng.choice(["auto", 0, 0.1])}
    return keys


def random_trochoid(rng, side, mate):
    pins, radius = rng.choice([rng.randint(3, 12), rng.randint(3, 40)]), rng.choice([8, 40, 120])
    pin_radius = rng.uniform(0.1, 1.05) * radius * math.sin(math.pi / pins)
    keys = trochoid(side, pins, radius, pin_radius, rng.uniform(0.1, 0.97) * radius / pins, mate)
    if rng.random() < 0.4:
        keys |= {"clearance": rng.choice([0, 0.02, 0.05]), "radial_clearance": rng.choice([0, 0.02, -0.015])}
    if mate == "pins":
        keys["carrier"] = rng.choice(["none", "none", "integral", "pockets"])
    return keys


RANDOM = {
    "external": lambda rng: random_involute(rng, "external"),
    "internal": lambda rng: random_involute(rng, "internal"),
    "rack": lambda rng: random_involute(rng, "rack"),
    "epicycloid-pins": lambda rng: random_trochoid(rng, 1, "pins"),
    "epicycloid-envelope": lambda rng: random_trochoid(rng, 1, "envelope"),
    "hypocycloid-pins": lambda rng: random_trochoid(rng, -1, "pins"),
    "hypocycloid-envelope": lambda rng: random_trochoid(rng, -1, "envelope"),
}


def _with_body(rng, keys, across):
    """Some get a bore, a rim or a load. ``across`` is about the diameter of wheel 1's roots."""
    if rng.random() < 0.3:
        keys["bore"] = [round(across * rng.uniform(0.3, 1.05), 1), None]
    if rng.random() < 0.15:
        keys |= {"face_width": round(across / 4, 1), "torque": across**3 * 10 ** rng.uniform(-4, -2)}
    return keys


def careless_involute(rng, mate):
    """As a design is first typed: any rule for the shifts, at any centre distance nearby."""
    keys = random_involute(rng, mate)
    (z1, z2), module = keys["teeth"], keys["module"] / math.cos(math.radians(keys["helix_angle"]))
    centers = module * {"external": z1 + z2, "internal": z2 - z1, "rack": z1}[mate] / 2
    fixed = {"center_distance": round(centers + module * rng.uniform(-0.4, 1.2), 2)}
    typed = fixed | {"backlash": None}
    keys |= rng.choice([{}, {}, {"shift": "auto"}, fixed | {"shift": "auto"}, fixed | {"shift": "balanced"}, typed])
    return _with_body(rng, keys, module * (z1 - 2.5))


def careless_trochoid(rng, side, mate):
    keys = random_trochoid(rng, side, mate)
    for key, digits in (("pin_diameter", 2), ("eccentricity", 3)):
        keys[key] = round(keys[key] * rng.choice([1, 1, 1.2, 1.5]), digits)
    if rng.random() < 0.15:
        keys["clearance"] = round(keys["eccentricity"] * rng.uniform(0.8, 2.5), 3)
    across = keys["pin_circle_diameter"] - keys["pin_diameter"] - 2 * keys["eccentricity"]
    if side > 0 and rng.random() < 0.15:
        holes = {"circle_diameter": 0.65 * across, "pin_diameter": rng.uniform(0.05, 0.3) * across}
        keys["output_holes"] = {"count": 6} | {key: max(round(size, 1), 0.1) for key, size in holes.items()}
    return _with_body(rng, keys, max(across, 1))


CARELESS = {
    **{mate: partial(careless_involute, mate=mate) for mate in ("external", "internal", "rack")},
    **{
        f"{kind}-{mate}": partial(careless_trochoid, side=side, mate=mate)
        for kind, side in (("epicycloid", 1), ("hypocycloid", -1))
        for mate in ("pins", "envelope")
    },
}


def rated_involute(rng):
    """With typed shifts, any material, and a load of about its size."""
    pair = random_involute(rng, rng.choice(["external", "external", "internal", "rack"]))
    metals = [
        "structural_steel",
        "grey_iron",
        "nodular_iron",
        "C45",
        "42CrMo4",
        "16MnCr5",
        "induction_hardened",
        "nitrided",
    ]
    material = [rng.choice(metals), rng.choice([*metals, "pom", "pa66"])]
    module, teeth = pair["module"], pair["teeth"][0]
    return pair | {
        "material": material, "torque": module**3 * teeth * 10 ** rng.uniform(-2, 0),
        "speed": 10 ** rng.uniform(1, 3.7),
        "accuracy_grade": rng.randint(4, 10), "rating_standard": rng.choice(["iso6336_2019", "iso6336_2006"]),
        "oil_grade": rng.choice([68, 320, *["dry", "grease"] * (material[1] in ("pom", "pa66"))]),
    }  # fmt: skip


def random_planetary(rng):
    """Odd and even planets, at either spacing and with any member held. All can be assembled."""
    planets, spacing = rng.choice([2, 3, 3, 4, 5]), rng.choice(["even", "uneven"])
    sun, planet = rng.randint(19, 40), rng.randint(17, 26)
    ring = sun + 2 * planet + rng.choice([0, 0, 1, 2])
    if spacing == "even":
        more = next(more for more in range(planets) if (sun + ring + 2 * more) % planets < 2)
        sun, ring = sun + more, ring + more - (sun + ring + 2 * more) % planets
    return {
        "type": "planetary", "module": rng.choice([1, 2.5]), "teeth": [sun, planet, ring], "planets": planets,
        "spacing": spacing, "held": rng.choice(["ring", "carrier", "sun"]), "helix_angle": rng.choice([0, 0, -15]),
    }  # fmt: skip


def loaded_trochoid(rng):
    """Of any kind and use, with a load of about its size."""
    pair = random_trochoid(rng, rng.choice([1, -1]), rng.choice(["pins", "envelope"]))
    radius, use = pair["pin_circle_diameter"] / 2, rng.choice(["reducer", "pump", "motor"])
    load = {"pressure": rng.uniform(0.5, 10), "speed": 1000}
    if use == "reducer":
        load = {"torque": radius**3 * 10 ** rng.uniform(-4.5, -3), "discs": rng.randint(1, 3)}
    return pair | load | {"use": use, "face_width": radius / 4}
