"""A pass over a search's candidates, or over a share of them: what is cheap removes them before what is dear."""

import math
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from gearwright.model import sweeps
from gearwright.model.analysis import Analysis, analyse, analyse_as_given
from gearwright.model.checks import Check, Precondition, existence
from gearwright.model.region import admissible
from gearwright.model.registry import analysis_class, family_of
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks, requirement_checks, with_limits
from gearwright.numerics.arrays import Flag, Flags, Indices
from gearwright.stages.search import microseconds_each
from gearwright.stages.search.grid import Grid
from gearwright.stages.search.ranking import Ranking, Scored

__all__ = ["CLOUD", "Scan", "chunk_size", "count_shares", "goals_of", "scan", "sieved_share"]

# Plain candidates in one array calculation, and points in a plot of them.
_CHUNK = 65_536
CLOUD = 1_500
# In microseconds.
_LONGEST_CHUNK = 3e6
# In chunks of plain candidates, which take about a microsecond each. Each share's result is held until the last is in.
_A_SHARE, _MOST_SHARES = 6, 500
# The candidates that show how many a sieve lets through.
_PROBES = 2_000


def goals_of(keys: Keys) -> dict[str, int]:
    """Each column to rank by, with the sign that makes smaller better."""
    select = keys["select"]
    return dict.fromkeys(select.get("maximize", ()), -1) | dict.fromkeys(select.get("minimize", ()), 1)


def _greatest(keys: Keys, measure: Callable[[Keys, Collection[str]], int]) -> int:
    return max(measure(sample, [*goals_of(keys), *keys.get("require", ())]) for sample in sweeps.samples(keys))


def chunk_size(keys: Keys) -> int:
    """So many candidates at a time keep a process's memory within bounds, and let the work be divided."""
    effort = _greatest(keys, family_of(keys["type"]).rules.effort)
    return max(min(_CHUNK // effort, int(_LONGEST_CHUNK / microseconds_each(keys))), 1)


def _scattered(candidates: Scored) -> Scored:
    """A sample that no period of the sweep biases, and that is the same on every run."""
    order = candidates.places * sweeps.GOLDEN_RATIO % 1
    return candidates.only(np.argpartition(order, CLOUD)[:CLOUD]) if len(order) > CLOUD else candidates


@dataclass
class Scan:
    """What was found. It does not depend on how the candidates were divided."""

    ranking: Ranking
    cloud: Scored
    passed: int = 0
    removed: Counter[str] = field(default_factory=Counter)
    admitted: Counter[str] = field(default_factory=Counter)  # by each concession of a second attempt

    @classmethod
    def empty(cls, keys: Keys) -> "Scan":
        ranking = Ranking(len(goals_of(keys)))
        return cls(ranking, ranking.front)

    def add(self, other: "Scan") -> None:
        self.ranking.add(other.ranking.contenders())
        self.cloud = _scattered(self.cloud.joined(other.cloud))
        self.passed += other.passed
        self.removed += other.removed
        self.admitted += other.admitted

    @property
    def concessions(self) -> str:
        return " and ".join(sorted({words for made in self.admitted for words in made.split(" and ")}))

    def tally(self, total: int) -> str:
        gravest = sorted(self.removed.items(), key=lambda cause: (-cause[1], cause[0]))
        causes = ", ".join(f"{name} removed {count:,}" for name, count in gravest if count)
        more = f"; {self.concessions} would admit {self.admitted.total():,} more" if self.admitted else ""
        return f"{self.passed:,} of {total:,} candidates pass" + (f": {causes}" if causes else "") + more


def _surviving(standing: Flags, preconditions: list[Precondition], checks: list[Check], removed: Counter[str]) -> Flags:
    """Of those still standing, the ones that do not fail. One that exists counts against every check that it fails."""
    exists = standing & (existence(preconditions) >= 0)
    removed["no such geometry"] += int(np.count_nonzero(standing) - np.count_nonzero(exists))
    holds: dict[str, Flag] = {}
    for check in checks:
        if check.fail is not None and not check.waived:
            name = check.label if check.name == "require" else check.name
            holds[name] = holds.get(name, True) & (check.margin("fail") >= 0)
    passing = exists
    for name, held in holds.items():
        removed[name] += int(np.count_nonzero(exists & ~held))
        passing = passing & held
    return passing


def _sieved(keys: Keys, shape: tuple[int, ...], removed: Counter[str]) -> Flags:
    required = keys.get("require") or {}
    preconditions, checks, figures = analysis_class(keys["type"]).prefilter(keys, required)
    checks = with_limits(keys, checks) + requirement_checks(
        keys, [name for name in required if name in figures], figures
    )
    return _surviving(np.ones(shape, dtype=bool), list(preconditions), checks, removed)


def _valid(keys: Keys, grid: Grid, places: Indices, removed: Counter[str]) -> Flags:
    """Tell which candidates the reader would accept, were each written out as a pair."""
    rules = family_of(keys["type"]).rules
    _, firsts, kinds = np.unique(grid.kinds(places, rules.compared), return_index=True, return_inverse=True)
    valid = np.ones(len(firsts), dtype=bool)
    for kind, place in enumerate(places[firsts].tolist()):
        if conflict := next(iter(rules.conflicts(sweeps.with_values(keys, grid.values(place)), ())), None):
            valid[kind] = False
            removed[f"the rule for {conflict.key}"] += int(np.count_nonzero(kinds == kind))
    return valid[kinds]


def _screen(found: Scan, keys: Keys, analysis: Analysis, places: Indices, standing: Flags) -> None:
    goals = goals_of(keys)
    passing = np.array(_surviving(standing, analysis.preconditions(), judged_checks(analysis), found.removed))
    passing[passing] = _valid(keys, Grid(keys), places[passing], found.removed)
    figures = analysis.figures(goals) if passing.any() else {}
    scores = np.column_stack(
        [sign * np.broadcast_to(figures.get(column, np.nan), places.shape)[passing] for column, sign in goals.items()]
    )
    known = np.isfinite(scores)
    for column, count in zip(goals, (~known).sum(axis=0), strict=True):
        found.removed[f"no {column} to rank by"] += int(count)
    candidates = Scored(places[passing], scores).only(known.all(axis=1))
    found.passed += len(candidates.places)
    found.ranking.add(candidates)
    found.cloud = _scattered(found.cloud.joined(candidates))


@np.errstate(all="ignore")
def scan(keys: Keys, share: int, shares: int, *, conceding: bool) -> Scan:
    """With ``conceding``, each candidate gets its second attempt."""
    grid, found, size = Grid(keys), Scan.empty(keys), chunk_size(keys)

    def examine(chunk: Keys, places: Indices, standing: Flags) -> None:
        analysis = (analyse if conceding else analyse_as_given)(chunk)
        _screen(found, keys, analysis, places, standing)
        if not conceding and (second := analysis.with_fallbacks()) is not analysis:
            gained = standing & (admissible(second) >= 0) & (admissible(analysis) < 0)
            found.admitted += Counter({" and ".join(second.fallbacks): int(gained.sum())})

    def examine_each(places: Indices) -> None:
        for group, members in grid.groups(places, size):
            examine(group, places[members], np.ones(len(members), dtype=bool))

    waiting = np.zeros(0, dtype=np.int64)
    for chunk, places in grid.chunks(size, share, shares):
        standing = _sieved(chunk, places.shape, found.removed) if size < _CHUNK else np.ones(places.shape, dtype=bool)
        # A whole chunk shares work along its axes. Where few are left, they wait for enough company.
        if standing.mean() > 0.7:
            examine(chunk, places, standing)
        elif len(waiting := np.append(waiting, places[standing])) >= size:
            examine_each(waiting[:size])
            waiting = waiting[size:]
    examine_each(waiting)
    return found


@np.errstate(all="ignore")
def sieved_share(keys: Keys) -> float:
    """Estimate the share of the candidates that the sieve lets through."""
    probes = (np.arange(_PROBES) * sweeps.GOLDEN_RATIO % 1 * sweeps.count(keys)).astype(np.int64)
    groups = Grid(keys).groups(probes, _PROBES)
    return sum(int(_sieved(group, each.shape, Counter()).sum()) for group, each in groups) / _PROBES


def count_shares(keys: Keys) -> int:
    """Into how many the candidates are worth dividing."""
    total, size = sweeps.count(keys), chunk_size(keys)
    work = total * microseconds_each(keys)
    if size < _CHUNK and work > _CHUNK * _A_SHARE:
        work = max(work * sieved_share(keys), total)
    # A share has at least one chunk.
    return min(math.ceil(work / (_CHUNK * _A_SHARE)), math.ceil(total / size), _MOST_SHARES)
