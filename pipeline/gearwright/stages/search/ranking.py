"""Keeps the best of a stream of candidates. Smaller scores are better; ties go by the order of the sweep."""

from typing import Any, NamedTuple

import numpy as np

from gearwright.numerics.arrays import Flags, Indices, Reals
from gearwright.stages.search import LISTED

__all__ = ["Ranking", "Scored"]


class Scored(NamedTuple):
    """Candidates, by their places in the sweep, with their scores."""

    places: Indices
    scores: Reals  # one row for each candidate, one column for each goal

    def only(self, index: Any) -> "Scored":
        return Scored(self.places[index], self.scores[index])

    def joined(self, other: "Scored") -> "Scored":
        return Scored(np.append(self.places, other.places), np.concatenate([self.scores, other.scores]))

    def ordered(self) -> "Scored":
        return self.only(np.lexsort((self.places, *self.scores.T[::-1])))


def _front(ordered: Scored) -> Scored:
    """Return the Pareto front: the candidates that no other dominates. Of equal candidates, the first is kept."""
    scores = ordered.scores
    if scores.shape[1] <= 2:
        last = scores[:, -1]
        return ordered.only(last < np.append(np.inf, np.minimum.accumulate(last)[:-1]))
    kept, rest = [], np.arange(len(scores))
    while len(rest):
        kept.append(rest[0])
        rest = rest[(scores[rest, 1:] < scores[rest[0], 1:]).any(axis=1)]
    return ordered.only(np.array(kept, dtype=int))


class Ranking:
    """The Pareto front and the best ``LISTED`` of all candidates added so far."""

    def __init__(self, goals: int) -> None:
        self.front = self._best = Scored(np.zeros(0, dtype=np.int64), np.zeros((0, goals)))

    def add(self, candidates: Scored) -> None:
        if not len(candidates.places):
            return
        # Rounding keeps the last bits of the arithmetic from deciding a tie.
        candidates = Scored(candidates.places, np.round(candidates.scores, 9))
        if len(self._best.places) == LISTED:
            candidates = candidates.only(self._may_be_listed(candidates.scores))
        ordered = candidates.ordered()
        self._best = self._best.joined(ordered.only(slice(LISTED))).ordered().only(slice(LISTED))
        self.front = _front(self.front.joined(ordered).ordered())

    def _may_be_listed(self, scores: Reals) -> Flags:
        """Tell which candidates are worth sorting.

        One is not if the Pareto front dominates it, and it is also worse in the first goal than the last one listed.
        """
        front = self.front.scores
        rival = front[np.maximum(np.searchsorted(front[:, 0], scores[:, 0], side="right") - 1, 0)]
        beaten = (rival <= scores).all(axis=1) & (rival < scores).any(axis=1)
        running: Flags = (scores[:, 0] <= self._best.scores[-1, 0]) | ~beaten
        return running

    def _spread(self, count: int) -> Scored:
        """Return ``count`` candidates spaced evenly along the front, including both ends."""
        size = len(self.front.places)
        return self.front.only(np.round(np.linspace(0, size - 1, min(count, size))).astype(int))

    def winners(self, keep: int) -> Scored:
        """Return the best ``keep`` for one goal, or that many spread along the front for several."""
        return self._best.only(slice(keep)) if self.front.scores.shape[1] == 1 else self._spread(keep)

    def _followed_by_best(self, first: Scored) -> Scored:
        return first.joined(self._best.only(~np.isin(self._best.places, first.places)))

    def contenders(self) -> Scored:
        """Return all candidates that are needed to merge this ranking into another."""
        return self._followed_by_best(self.front)

    def successors(self, place: int) -> list[int]:
        """List the replacements for a winner: its neighbours on the front, then the rest by their scores."""
        front = self.front.places
        along = np.arange(len(front)) - np.argmax(front == place)
        order = np.append(front[np.argsort(abs(along - 0.25))], self._best.places)
        return list(dict.fromkeys(order.tolist()))

    def listed(self, winners: Scored) -> Scored:
        """Return the candidates for candidates.csv: the front with the winners, then the rest by their scores."""
        room = LISTED if len(self.front.places) <= LISTED else LISTED - len(winners.places)
        front = self.front.only(np.isin(self.front.places, np.append(self._spread(room).places, winners.places)))
        return self._followed_by_best(front).only(slice(LISTED))

    def on_front(self, candidates: Scored) -> list[bool]:
        """Tell for each candidate whether its scores are those of one on the front."""
        front = set(map(tuple, self.front.scores))
        return [tuple(scores) in front for scores in candidates.scores]
