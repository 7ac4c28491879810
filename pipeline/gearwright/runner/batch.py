"""``--only``: a batch cut down to some of its pairs."""

import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from gearwright.errors import RunError
from gearwright.model.registry import exporter_hooks
from gearwright.model.results import Export, Keys, Outcome, Row, RunResult, worst
from gearwright.runner.cache import Cache, cache_folder, cache_key
from gearwright.runner.estimate import LONG, expected_seconds
from gearwright.runner.workers import LocalWorkers, Workers
from gearwright.runs.dated import write_dated
from gearwright.runs.folder import refuse_long_paths, write_run
from gearwright.runs.into import write_into
from gearwright.runs.write_errors import explained
from gearwright.spec.batch import Batch
from gearwright.spec.names import folded
from gearwright.spec.problems import shown, suggestion
from gearwright.stages.tasks import Conclusion, Shard

__all__ = ["Options", "Progress", "only_pairs", "run_batches"]


def only_pairs(batches: Sequence[Batch], names: Sequence[str]) -> list[Batch]:
    """A name is that of a pair, of a whole sweep, or of one pair of a catalogue."""
    if not names:
        return list(batches)
    wanted, known, found = set(map(folded, names)), [], []
    for batch in batches:
        pairs: list[Keys] = []
        for keys in batch.pairs:
            members = replace(batch, pairs=(keys,)).expanded()
            known += [keys["name"], *(member["name"] for member in members)]
            pairs += (
                [keys]
                if folded(keys["name"]) in wanted
                else [pair for pair in members if folded(pair["name"]) in wanted]
            )
        if pairs:
            found.append(replace(batch, pairs=tuple(pairs)))
    for name in names:
        if folded(name) not in map(folded, known):
            close = suggestion(name, dict.fromkeys(known), otherwise="the spec lists the names", loose=True)
            raise RunError(f"--only: no pair is named {shown(name)}; {close}")
    return found


@dataclass(frozen=True)
class Options:
    output: Path
    into: Path | None
    only: Sequence[str]
    strict: bool
    jobs: int | None
    cache: bool
    scheduler: str | None


class Progress:
    """Hears how a run is going. This one passes on only warnings."""

    def begin(self, batch: str, total: int) -> None:
        """Called again for the same batch when its searches have added their winners."""

    def expect(self, seconds: float, workers: int) -> None:
        """The batch that has begun will take long."""

    def searching(self, name: str, done: float) -> None:
        """A large search has seen this fraction of its candidates."""

    def advance(self, name: str, outcome: Outcome) -> None:
        """A pair or a search is done."""

    def warn(self, message: str) -> None:
        """Something went wrong that leaves the parts and the verdicts as they are."""
        warnings.warn(message, stacklevel=1)


class _Source:
    def __init__(self, workers: Workers, cache: Cache | None, progress: Progress) -> None:
        self._workers, self._cache, self._progress = workers, cache, progress

    def _in_shares(self, keys: Keys, shares: int, export: Export) -> Outcome:
        answer: Outcome | str = ""
        while isinstance(answer, str):
            scans = []
            self._progress.searching(keys["name"], 0.0)
            for scan in self._workers.map([Shard(keys, each, shares, answer) for each in range(shares)], export):
                scans.append(scan)
                self._progress.searching(keys["name"], len(scans) / shares)
            breakdown = next((scan for scan in scans if isinstance(scan, Outcome)), None)
            answer = breakdown or next(self._workers.map([Conclusion(keys, scans, answer)], export))
        return answer

    def _fresh(self, entries: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        answers = self._workers.map(entries, export)
        if not any("select" in keys for keys in entries):
            yield from answers
            return
        # A large search needs all the workers, so the small ones finish first.
        for keys, answer in zip(entries, list(answers), strict=True):
            yield self._in_shares(keys, answer, export) if isinstance(answer, int) else answer

    def outcomes(self, pairs: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        if (cache := self._cache) is None:
            yield from self._fresh(pairs, export)
            return
        keys = [cache_key(pair, export) for pair in pairs]
        stored = [cache.has(key) for key in keys]
        fresh = self._fresh([pair for pair, has in zip(pairs, stored, strict=True) if not has], export)
        for pair, key, has in zip(pairs, keys, stored, strict=True):
            outcome = cache.get(key) if has else None
            if outcome is None:
                outcome = next(self._fresh([pair], export) if has else fresh)
                cache.put(key, outcome)
            yield outcome

    def _announce(self, entries: Sequence[Keys], export: Export) -> None:
        workers, cache = self._workers.count(), self._cache
        seconds = expected_seconds(entries, export, workers)
        if cache and seconds > LONG:
            fresh = (keys for keys in entries if not cache.has(cache_key(keys, export)))
            seconds = expected_seconds(fresh, export, workers)
        if seconds > LONG:
            self._progress.expect(seconds, workers)

    def of_batch(self, batch: Batch, vet: Callable[[Sequence[Keys]], None]) -> Iterator[tuple[Keys, Outcome]]:
        """In the spec's order, with each search followed by its winners. ``vet`` sees the entries before they run."""
        entries, progress = batch.expanded(), self._progress
        vet(entries)
        progress.begin(batch.name, len(entries))
        self._announce(entries, batch.export)
        searches = [keys for keys in entries if "select" in keys]
        found = dict(zip((keys["name"] for keys in searches), self.outcomes(searches, batch.export), strict=True))
        entries = [
            entry for keys in entries for entry in (keys, *(found[keys["name"]].winners if "select" in keys else ()))
        ]
        if searches:
            vet(entries)
        progress.begin(batch.name, len(entries))
        pairs = self.outcomes([keys for keys in entries if "select" not in keys], batch.export)
        for keys in entries:
            outcome = found[keys["name"]] if "select" in keys else next(pairs)
            progress.advance(keys["name"], outcome)
            for name, each in outcome.named(keys["name"]):
                for warning in (*each.breakdowns, *each.warnings):
                    progress.warn(f"{name}: {warning}")
            yield keys, outcome


def _run_batch(batch: Batch, source: _Source, options: Options, progress: Progress) -> RunResult:
    spec = batch.to_yaml()
    rows: list[Row] = []

    def fill(folder: Path) -> None:
        outcomes = source.of_batch(batch, lambda entries: refuse_long_paths(folder, entries, batch.export))
        rows.extend(write_run(folder, batch, spec, outcomes, strict=options.strict))

    try:
        if options.into:
            folder = write_into(options.into, fill, partial=bool(options.only))
        else:
            folder = write_dated(options.output / batch.name, spec, fill, progress.warn)
    except OSError as error:
        cause = explained(error, options.into or options.output / batch.name)
        raise RunError(f"cannot write {cause}; earlier results are intact") from error
    return RunResult(folder, worst(row["status"] for row in rows), rows)


def run_batches(batches: Sequence[Batch], options: Options, progress: Progress) -> Generator[RunResult, None, None]:
    batches = only_pairs(batches, options.only)
    if options.into and len(batches) > 1:
        raise RunError(f"--into takes one batch, and {len(batches)} were given; name one spec, or use --output")
    for prepare, batch in product(exporter_hooks("prepare"), batches):
        prepare(batch.export)
    cache = Cache(cache_folder(None if options.into else options.output)) if options.cache else None
    workers: Workers = LocalWorkers(options.jobs)
    if options.scheduler is not None:
        from gearwright.runner.cluster import ClusterWorkers

        workers = ClusterWorkers(options.scheduler)
    try:
        with closing(workers):
            for batch in batches:
                yield _run_batch(batch, _Source(workers, cache, progress), options, progress)
    finally:
        if cache:
            cache.prune()
