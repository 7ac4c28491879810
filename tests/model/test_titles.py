"""The symbols and titles of the figures, and which figures a family puts first."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from designs import DISC, GEROTOR, MOTOR, PUMP, RACK, REDUCER, RING, SPUR
from gearwright.families.trochoid.key_rules import is_reducer
from gearwright.model.analysis import analyse
from gearwright.model.columns import COLUMNS, columns_of
from gearwright.model.registry import FAMILIES, family_of
from gearwright.spec.batch import read_pair
from gearwright.stages.calculate import calculate

LOAD = {"material": "16MnCr5", "torque": 5, "speed": 1450, "face_width": 20}
LONE = SPUR | {"mate": "none", "teeth": 20}
SET = {"type": "planetary", "module": 1.5, "teeth": [21, 18, 57], "planets": 3}
MANY_LOBES = DISC | {"teeth": 29, "pin_circle_diameter": 120, "pin_diameter": 6, "eccentricity": 1.3}
MACHINES = [
    SPUR, SPUR | LOAD | {"helix_angle": 15}, RING | LOAD | {"material": ["C45", "pom"]}, RACK, RACK | LOAD, LONE,
    LONE | LOAD, SET, SET | LOAD, DISC, PUMP, MANY_LOBES, MANY_LOBES | {"discs": 2}, GEROTOR, MOTOR,
    REDUCER | {"material": "case_hardened", "pin_tolerance": 0.002},
]  # fmt: skip


def ambiguous(pairs):
    meanings = defaultdict(set)
    for name, meaning in pairs:
        meanings[name].add(meaning)
    return {name: each for name, each in meanings.items() if name and len(each) > 1}


def quantity(family, column):
    """A column holds one quantity in all families, with two exceptions."""
    other = {("planetary", "ratio"): "orbit_ratio", ("trochoid", "contact_ratio"): "number of contacts"}
    return other.get((next(name for name, each in FAMILIES.items() if each is family), column.stem), column.stem)


@pytest.fixture(scope="module")
def shown():
    """Each column that some machine fills, as its family shows it, with the quantity that it holds."""
    rows = [calculate(read_pair(pair)).row for pair in MACHINES]
    filled = {(family_of(row["type"]), name) for row in rows for name in row if row[name] is not None}
    columns = [(family, columns_of(family)[name]) for family, name in filled]
    return [(column, quantity(family, column)) for family, column in columns]


def test_no_symbol_or_title_of_a_column_stands_for_two_quantities(shown):
    assert ambiguous((column.symbol, column.stem) for column in COLUMNS.values()) == {}
    assert ambiguous((column.symbol, meaning) for column, meaning in shown) == {}
    titles = [(column.title, meaning) for column, meaning in shown]
    for keys in map(read_pair, MACHINES):
        family = family_of(keys["type"])
        for chosen in (family.headline(keys), family.main_figures(keys)):
            titles += [(title, quantity(family, COLUMNS[name])) for name, title in chosen.items()]
    assert ambiguous(titles) == {}


def test_the_calculation_sheets_agree_with_the_columns_and_each_other(shown):
    with np.errstate(all="ignore"):
        sheets = [analyse(read_pair(pair)).calculation_sheet() for pair in MACHINES]
    named = [(step.symbol, step.label) for sheet in sheets for _, steps in sheet for step in steps]
    named += [(column.symbol, column.title) for column, _ in shown]
    # A title may go on to say what its figure leaves out.
    named = [(symbol, title.split(" without ")[0]) for symbol, title in named]
    assert ambiguous(named) == {}
    assert ambiguous((title, symbol) for symbol, title in named if symbol) == {}


@pytest.mark.parametrize("pair", MACHINES)
def test_a_machine_has_about_a_dozen_main_figures_with_titles_of_their_own(pair):
    keys = read_pair(pair)
    family, row = family_of(keys["type"]), calculate(keys).row
    figures = family.main_figures(keys)
    assert 8 <= len({COLUMNS[name].stem for name in figures if row[name] is not None}) <= 14
    assert len(set(figures.values())) == len(figures)
    assert figures.keys().isdisjoint(family.irrelevant(keys))
    assert replace(family, choose_main_figures=None).main_figures(keys) == family.headline(keys)


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (REDUCER, True), (DISC | {"use": "reducer"}, True), (MANY_LOBES, True),
        (MANY_LOBES | {"speed": 1500, "torque": 50}, True), (MANY_LOBES | {"speed": 1500}, False), (DISC, False),
        (PUMP, False), (GEROTOR, False), (MOTOR, False),
    ],
)  # fmt: skip
def test_a_pair_is_a_reducer_unless_it_may_well_be_a_pump_or_motor(pair, expected):
    assert is_reducer(read_pair(pair)) is expected
