"""Turns a search's scans into its winners, its summary and its files."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from gearwright.model import sweeps
from gearwright.model.analysis import Analysis, analyse, analyse_as_given
from gearwright.model.charts import Chart, Layer, Marks, Panel
from gearwright.model.columns import COLUMNS, MEASURED, PROSE, blank_row
from gearwright.model.registry import family_of
from gearwright.model.results import CheckRow, Export, Keys, Outcome, Row, as_yaml
from gearwright.model.rules import judged_checks, statuses
from gearwright.numerics.arrays import Indices, Points
from gearwright.outputs.tables import candidates_csv
from gearwright.outputs.units import units_of
from gearwright.stages.calculate import calculate, cell
from gearwright.stages.export import add_plots
from gearwright.stages.outcomes import finished
from gearwright.stages.search.grid import Grid
from gearwright.stages.search.ranking import Ranking, Scored
from gearwright.stages.search.scan import PLOTTED, Miss, Scan, chunk_size, goals_of
from gearwright.stages.tasks import Rescan
from gearwright.stages.verify import status_of, verify

__all__ = ["conclude"]

# The simulation is expensive, so the search for replacements stops when it has rejected this many candidates.
_MOST_REJECTED = 20


def _rows(keys: Keys, grid: Grid, places: Indices, analyser: Callable[[Keys], Analysis], in_full: bool) -> list[Row]:
    """Calculate the full row of each of these candidates, by the formulas alone."""
    rows = [blank_row(sweeps.candidate(keys, grid.values(int(place)), in_full=in_full)) for place in places]
    for group, members in grid.groups(places, chunk_size(keys)):
        analysis = analyser(group)
        figures = analysis.figures(COLUMNS) | {"status": statuses(analysis, judged_checks(analysis, advisory=True))}
        for column, values in figures.items():
            for member, value in zip(members, np.broadcast_to(values, members.shape).tolist(), strict=True):
                rows[member][column] = cell(column, value)
    return rows


def _trade_off_chart(keys: Keys, grid: Grid, found: Scan, winners: Scored, summary: str) -> Chart:
    goals = goals_of(keys)
    columns, signs = list(goals), np.array(list(goals.values()))
    swept = next(iter(keys["sweep"]))

    def points(candidates: Scored) -> Points:
        values = candidates.scores * signs
        x, y = values.T[:2] if len(columns) > 1 else (grid.along(swept, candidates.places), values[:, 0])
        return np.asarray(x + 1j * y)

    def label(column: str) -> str:
        unit = COLUMNS[column].unit if column in COLUMNS else ""
        return f"{column} ({unit})" if unit else column

    front = found.ranking.front.only(slice(None, None, len(found.ranking.front.places) // PLOTTED + 1))
    sample = found.sample.only(np.argsort(found.sample.places))
    layers: list[Layer] = [Marks(points(sample), "guide", "a sample of those that pass", small=True)]
    if len(columns) > 1:
        layers.append(Marks(points(front), "wheel_1", "Pareto front"))
    layers.append(Marks(points(winners), "accent", "exported"))
    x_axis = swept if sweeps.is_numeric(keys["sweep"][swept]) else f"{swept}, by its place in the list"
    x, y = columns[:2] if len(columns) > 1 else (x_axis, columns[0])
    return Chart("trade_off", "candidates", [Panel("", label(x), label(y), layers)], summary)


def _simulated_winners(keys: Keys, grid: Grid, ranking: Ranking, export: Export) -> tuple[Scored, list[int], list[int]]:
    """Simulate the winners. Return the final ones, the places replaced, and the successors that failed to no avail.

    Only a winner that fails is replaced, so that the others keep their parts. If no successor passes, it stays.
    """

    def fails(place: int) -> bool:
        return status_of(analyse(sweeps.candidate(keys, grid.values(place))), export) == "fail"

    winners = ranking.winners(keys["select"]["keep"]).places.tolist()
    replaced: list[int] = []
    failed_too: list[int] = []
    for index, winner in enumerate(winners):
        if not (room := _MOST_REJECTED - len(replaced) - len(failed_too)):
            break
        if fails(winner):
            rest = [place for place in ranking.successors(winner) if place not in (*winners, *replaced, *failed_too)]
            if (at := next((at for at, place in enumerate(rest[:room]) if not fails(place)), None)) is None:
                failed_too += rest[:room]
            else:
                winners[index], replaced = rest[at], [*replaced, winner, *rest[:at]]
    contenders = ranking.contenders()
    return contenders.only(np.isin(contenders.places, winners)).ordered(), replaced, failed_too


def _nearest_miss(keys: Keys, place: int) -> str:
    """Name a candidate, with the first thing that is wrong with it."""
    values = Grid(keys).values(place)
    calculation = calculate(sweeps.candidate(keys, values))
    problem = calculation.row["problems"]
    if calculation.exists:
        checks = [check for check in verify(*calculation, None).checks if check.status in ("fail", "warn")]
        # That the status is not the required one says nothing of the cause.
        causes = sorted(checks, key=lambda check: (check.message.startswith("status is"), check.status != "fail"))
        problem = causes[0].message if causes else None
    return f"the nearest miss is {as_yaml(values)}, where {problem}" if problem else ""


def _nothing_passes(keys: Keys, summary: str, nearest: Miss | None) -> Outcome:
    hints = family_of(keys["type"]).rules.requirement_hints(keys).values()
    miss = _nearest_miss(keys, nearest.place) if nearest else ""
    message = "; ".join(
        filter(
            None,
            [summary, miss, *(hints or ["widen the sweep, or relax what it misses" if miss else "widen the sweep"])],
        )
    )
    check = CheckRow("select", None, "fail", 0.0, 1.0, message, -1.0)
    row = blank_row(keys) | {"status": "fail", "problems": message}
    return Outcome(row, [check], {"candidates.csv": candidates_csv([])})


def _outcome(keys: Keys, export: Export, found: Scan, summary: str, analyser: Callable[[Keys], Analysis]) -> Outcome:
    grid, ranking = Grid(keys), found.ranking
    winners, replaced, failed_too = _simulated_winners(keys, grid, ranking, export)
    for places, words in (
        (replaced, "failed in the simulation and gave way"),
        (failed_too, "the next ones failed too"),
    ):
        names = (sweeps.candidate(keys, grid.values(place))["name"] for place in places)
        summary += f"; {words}: {', '.join(names)}" if places else ""
    listed, won = ranking.listed(winners), [grid.values(place) for place in winners.places.tolist()]
    # Each winner needs a folder of its own, so names are written in full if their short forms collide.
    in_full = len({sweeps.candidate(keys, values)["name"] for values in won}) < len(won)
    rows: list[dict[str, Any]] = []
    on_front, calculated = ranking.on_front(listed), _rows(keys, grid, listed.places, analyser, in_full)
    for rank, (place, front, row) in enumerate(zip(listed.places.tolist(), on_front, calculated, strict=True), 1):
        swept = {key: value for key, value in grid.values(place).items() if key not in COLUMNS}
        figures = {column: value for column, value in row.items() if column not in MEASURED and column not in PROSE}
        figures |= {"status": "fail"} if place in replaced or place in failed_too else {}
        rows.append({"rank": rank, "pareto": front, "exported": place in winners.places} | figures | swept)
    check = CheckRow("select", None, "pass", float(found.passed), 1.0, summary, found.passed - 1.0)
    outcome = Outcome(None, [check], {"candidates.csv": candidates_csv(rows)})
    pairs = (sweeps.candidate(keys, values, in_full=in_full) for values in won)
    outcome.winners = list({pair["name"]: pair for pair in pairs}.values())
    add_plots(outcome, keys["name"], export, lambda: [_trade_off_chart(keys, grid, found, winners, summary)])
    return outcome


@np.errstate(all="ignore")
def conclude(keys: Keys, export: Export, scans: Iterable[Scan], fallbacks: tuple[str, ...]) -> Outcome | Rescan:
    """Merge the scans of all shards, which were made with ``fallbacks``, into the search's outcome.

    A rescan is asked for only if nothing passes, so fallbacks never displace a winner that passes as given.
    """
    found = Scan.empty(keys)
    for shard in scans:
        found.add(shard)
    if not found.passed and found.fallbacks:
        return Rescan(found.fallbacks)
    summary = found.summary(sweeps.count(keys))
    if fallbacks:
        summary = f"with {' and '.join(fallbacks)}, {summary}"
    if not found.passed:
        return finished(keys, _nothing_passes(keys, summary, found.nearest), units_of(export))
    outcome = _outcome(keys, export, found, summary, analyse if fallbacks else analyse_as_given)
    return finished(keys, outcome, units_of(export))
