"""Checks and ranks a search's candidates. A cheap prefilter removes what it can before the expensive analysis."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gearwright.model import sweeps
from gearwright.model.analysis import Analysis, Prefilter, analyse, analyse_as_given
from gearwright.model.checks import Check, Precondition, existence, passing_by_name
from gearwright.model.region import admissible
from gearwright.model.registry import analysis_class, family_of
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks, requirement_checks, with_limits
from gearwright.numerics.arrays import Flags, Indices
from gearwright.stages.search import microseconds_each
from gearwright.stages.search.grid import Grid
from gearwright.stages.search.ranking import Ranking, Scored

__all__ = ["PLOTTED", "Scan", "chunk_size", "count_shards", "goals_of", "prefilter_pass_rate", "scan"]

# The most points in the plot of the candidates.
PLOTTED = 1_500
# One array calculation is bounded in size and in time. The cheapest candidates take about a microsecond each.
_CHUNK, _CHUNK_MICROSECONDS = 65_536, 3e6
# The number of shards is bounded because every shard's scan is held in memory until the last one is done.
_CHUNKS_PER_SHARD, _MOST_SHARDS = 6, 500
# The size of the sample that estimates the prefilter's pass rate.
_PROBES = 2_000


def goals_of(keys: Keys) -> dict[str, int]:
    """Return each column to rank by, with the sign that makes smaller better."""
    select = keys["select"]
    return dict.fromkeys(select.get("maximize", ()), -1) | dict.fromkeys(select.get("minimize", ()), 1)


def chunk_size(keys: Keys) -> int:
    """Return how many candidates to calculate at once, so that memory is bounded and the work can be divided."""
    rules, columns = family_of(keys["type"]).rules, [*goals_of(keys), *keys.get("require", ())]
    effort = max(rules.effort(sample, columns) for sample in sweeps.samples(keys))
    return max(min(_CHUNK // effort, int(_CHUNK_MICROSECONDS / microseconds_each(keys))), 1)


def _plot_sample(candidates: Scored) -> Scored:
    """Return a sample that no period of the sweep biases, and that is the same on every run."""
    order = candidates.places * sweeps.GOLDEN_RATIO % 1
    return candidates.only(np.argpartition(order, PLOTTED)[:PLOTTED]) if len(order) > PLOTTED else candidates


class Miss(NamedTuple):
    """A candidate that does not pass. The nearest miss sorts first."""

    prefiltered: bool  # only its cheap checks are known
    shortfall: float
    place: int


@dataclass
class Scan:
    """The result of checking some candidates. A sum of scans does not depend on how the candidates were divided."""

    ranking: Ranking
    sample: Scored  # some of those that pass, for the plot
    passed: int = 0
    removed: Counter[str] = field(default_factory=Counter)  # how many each cause removed
    admitted: Counter[tuple[str, ...]] = field(default_factory=Counter)  # how many more each set of fallbacks passes
    nearest: Miss | None = None  # it is kept only while no candidate passes

    @classmethod
    def empty(cls, keys: Keys) -> "Scan":
        ranking = Ranking(len(goals_of(keys)))
        return cls(ranking, ranking.front)

    def add(self, other: "Scan") -> None:
        self.ranking.add(other.ranking.contenders())
        self.sample = _plot_sample(self.sample.joined(other.sample))
        self.passed += other.passed
        self.removed += other.removed
        self.admitted += other.admitted
        self.nearest = min(filter(None, (self.nearest, other.nearest)), default=None)

    def note_misses(self, places: Indices, remaining: Flags, judged: Prefilter, *, in_full: bool) -> None:
        """Remember the remaining candidate that misses its limits by least, in case the search finds nothing."""
        if not self.passed and remaining.any():
            miss = np.zeros(places.shape) + 1e3 * (existence(judged.preconditions) < 0)
            for check in (check for check in judged.checks if not check.waived):
                for severity in check.severities:
                    shortfall = np.clip(np.nan_to_num(-check.margin(severity), nan=1.0), 0, 1)
                    miss += shortfall * (1 if severity == "fail" else 0.01)
            miss = np.where(remaining, np.round(miss, 9), np.inf)
            found = Miss(not in_full, float(miss.min()), int(places[miss == miss.min()].min()))
            self.nearest = min(self.nearest or found, found)

    @property
    def fallbacks(self) -> tuple[str, ...]:
        """The fallbacks that would let more candidates pass."""
        return tuple(sorted({fallback for applied in self.admitted for fallback in applied}))

    def summary(self, total: int) -> str:
        """Return the search summary, which says how many candidates pass and what removed the others."""
        by_count = sorted(self.removed.items(), key=lambda cause: (-cause[1], cause[0]))
        causes = ", ".join(f"{name} removed {count:,}" for name, count in by_count if count)
        more = f"; {' and '.join(self.fallbacks)} would admit {self.admitted.total():,} more" if self.admitted else ""
        return f"{self.passed:,} of {total:,} candidates pass" + (f": {causes}" if causes else "") + more


def _surviving(
    remaining: Flags, preconditions: list[Precondition], checks: list[Check], removed: Counter[str]
) -> Flags:
    """Tell which remaining candidates pass. Count the others in ``removed``, under every check that they fail."""
    exists = remaining & (existence(preconditions) >= 0)
    removed["no such geometry"] += int(np.count_nonzero(remaining) - np.count_nonzero(exists))
    passing = exists
    for name, held in passing_by_name(checks, True).items():
        removed[name] += int(np.count_nonzero(exists & ~held))
        passing = passing & held
    return passing


def _prefilter(found: Scan, keys: Keys, places: Indices) -> Flags:
    required = keys.get("require") or {}
    preconditions, checks, figures = analysis_class(keys["type"]).prefilter(keys, required)
    known = [name for name in required if name in figures]
    checks = with_limits(keys, checks) + requirement_checks(keys, known, figures)
    passing = _surviving(np.ones(places.shape, dtype=bool), list(preconditions), checks, found.removed)
    if not (passing.any() or (found.nearest and not found.nearest.prefiltered)):
        found.note_misses(places, ~passing, Prefilter(preconditions, checks, {}), in_full=False)
    return passing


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


def _judge(found: Scan, keys: Keys, analysis: Analysis, places: Indices, remaining: Flags) -> None:
    """Add the remaining candidates of one analysed chunk to ``found``."""
    goals = goals_of(keys)
    preconditions, checks = analysis.preconditions(), judged_checks(analysis)
    passing = np.array(_surviving(remaining, preconditions, checks, found.removed))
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
    found.note_misses(places, remaining, Prefilter(preconditions, checks, {}), in_full=True)
    found.ranking.add(candidates)
    found.sample = _plot_sample(found.sample.joined(candidates))


@np.errstate(all="ignore")
def scan(keys: Keys, shard: int = 0, shards: int = 1, *, with_fallbacks: bool) -> Scan:
    """Check and rank one shard of the candidates. Without fallbacks, also count how many more these would admit."""
    grid, found, size = Grid(keys), Scan.empty(keys), chunk_size(keys)

    def examine(chunk: Keys, places: Indices, remaining: Flags) -> None:
        analysis = (analyse if with_fallbacks else analyse_as_given)(chunk)
        _judge(found, keys, analysis, places, remaining)
        if not with_fallbacks and (second := analysis.with_fallbacks()) is not analysis:
            gained = remaining & (admissible(second) >= 0) & (admissible(analysis) < 0)
            found.admitted += Counter({second.fallbacks: int(gained.sum())})

    def examine_each(places: Indices) -> None:
        for group, members in grid.groups(places, size):
            examine(group, places[members], np.ones(len(members), dtype=bool))

    waiting = np.zeros(0, dtype=np.int64)
    for chunk, places in grid.chunks(size, shard, shards):
        remaining = _prefilter(found, chunk, places) if size < _CHUNK else np.ones(places.shape, dtype=bool)
        # A whole chunk saves work along its axes. If few of it survive, collect survivors until they fill a chunk.
        if remaining.mean() > 0.7:
            examine(chunk, places, remaining)
        elif len(waiting := np.append(waiting, places[remaining])) >= size:
            examine_each(waiting[:size])
            waiting = waiting[size:]
    examine_each(waiting)
    return found


@np.errstate(all="ignore")
def prefilter_pass_rate(keys: Keys) -> float:
    """Estimate the fraction of the candidates that the prefilter lets through."""
    probes = (np.arange(_PROBES) * sweeps.GOLDEN_RATIO % 1 * sweeps.count(keys)).astype(np.int64)
    groups = Grid(keys).groups(probes, _PROBES)
    return sum(int(_prefilter(Scan.empty(keys), group, each).sum()) for group, each in groups) / _PROBES


def count_shards(keys: Keys) -> int:
    """Return the number of shards that the search is worth dividing into."""
    total, size = sweeps.count(keys), chunk_size(keys)
    work = total * microseconds_each(keys)
    if size < _CHUNK and work > _CHUNK * _CHUNKS_PER_SHARD:
        work = max(work * prefilter_pass_rate(keys), total)
    # A shard has at least one chunk.
    return min(math.ceil(work / (_CHUNK * _CHUNKS_PER_SHARD)), math.ceil(total / size), _MOST_SHARDS)
