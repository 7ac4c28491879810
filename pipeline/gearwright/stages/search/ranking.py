"""The best of a stream of candidates. Smaller scores are better; equal ones go by the order of the sweep."""

from typing import Any, NamedTuple

import numpy as np

from gearwright.numerics.arrays import Flags, Indices, Reals

__all__ = ["Ranking", "Scored"]

LISTED = 1000


class Scored(NamedTuple):
    places: Indices  # in the sweep
    scores: Reals  # a row a candidate, a column a goal

    def only(self, index: Any) -> "Scored":
        return Scored(self.places[index], self.scores[index])

    def joined(self, other: "Scored") -> "Scored":
        return Scored(np.append(self.places, other.places), np.concatenate([self.scores, other.scores]))

    def ordered(self) -> "Scored":
        return self.only(np.lexsort((self.places, *self.scores.T[::-1])))


def _front(ordered: Scored) -> Scored:
    """Those that no other beats in one goal and matches in the rest. Of equal candidates, the first."""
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
    def __init__(self, goals: int) -> None:
        self.front = self._best = Scored(np.zeros(0, dtype=np.int64), np.zeros((0, goals)))

    def add(self, candidates: Scored) -> None:
        if not len(candidates.places):
            return
        # Rounding keeps the last bits of the arithmetic from deciding a tie.
        candidates = Scored(candidates.places, np.round(candidates.scores, 9))
        if len(self._best.places) == LISTED:
            candidates = candidates.only(self._in_the_running(candidates.scores))
        ordered = candidates.ordered()
        self._best = self._best.joined(ordered.only(slice(LISTED))).ordered().only(slice(LISTED))
        self.front = _front(self.front.joined(ordered).ordered())

    def _in_the_running(self, scores: Reals) -> Flags:
        """Spares sorting those that are too far back to be listed, and are beaten by a member of the front."""
        front = self.front.scores
        rival = front[np.maximum(np.searchsorted(front[:, 0], scores[:, 0], side="right") - 1, 0)]
        beaten = (rival <= scores).all(axis=1) & (rival < scores).any(axis=1)
        running: Flags = (scores[:, 0] <= self._best.scores[-1, 0]) | ~beaten
        return running

    def _spread(self, count: int) -> Scored:
        """That many of the front, evenly along it, with both ends."""
        size = len(self.front.places)
        return self.front.only(np.round(np.linspace(0, size - 1, min(count, size))).astype(int))

    def winners(self, keep: int) -> Scored:
        return self._best.only(slice(keep)) if self.front.scores.shape[1] == 1 else self._spread(keep)

    def _before_the_rest(self, first: Scored) -> Scored:
        return first.joined(self._best.only(~np.isin(self._best.places, first.places)))

    def contenders(self) -> Scored:
        """All that another ranking needs of this one."""
        return self._before_the_rest(self.front)

    def successors(self, place: int) -> list[int]:
        """Those next to a winner: its neighbours on the front, then the rest in the order of the goals."""
        front = self.front.places
        along = np.arange(len(front)) - np.argmax(front == place)
        order = np.append(front[np.argsort(abs(along - 0.25))], self._best.places)
        return list(dict.fromkeys(order.tolist()))

    def listed(self, winners: Scored) -> Scored:
        """The front, winners included, then the rest in the order of the goals."""
        room = LISTED if len(self.front.places) <= LISTED else LISTED - len(winners.places)
        front = self.front.only(np.isin(self.front.places, np.append(self._spread(room).places, winners.places)))
        return self._before_the_rest(front).only(slice(LISTED))

    def on_front(self, candidates: Scored) -> list[bool]:
        front = set(map(tuple, self.front.scores))
        return [tuple(scores) in front for scores in candidates.scores]
