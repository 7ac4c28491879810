"""Runs batches: takes each entry's outcome from the cache or the workers, and has the run folder written."""

import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from gearwright.errors import RunError
from gearwright.model.registry import exporter_hooks
from gearwright.model.results import Export, Keys, Outcome, Row, RunResult, worst
from gearwright.runner.cache import Cache, cache_folder, cache_key
from gearwright.runner.estimate import LONG_SECONDS, expected_seconds
from gearwright.runner.workers import LocalWorkers, Workers
from gearwright.runs.dated import write_dated
from gearwright.runs.folder import refuse_long_paths, write_run
from gearwright.runs.into import write_into
from gearwright.runs.write_errors import explain_write_error
from gearwright.spec.batch import Batch
from gearwright.spec.names import folded
from gearwright.spec.problems import shown, suggestion
from gearwright.stages.tasks import MergeScans, PackedScan, Rescan, ScanShard, SplitSearch

__all__ = ["Options", "Progress", "run_batches"]


def _only_pairs(batches: Sequence[Batch], names: Sequence[str]) -> list[Batch]:
    """Cut the batches down to the names of ``--only``. Each names a pair, a whole sweep, or one pair of a sweep."""
    if not names:
        return list(batches)
    wanted, known, found = set(map(folded, names)), [], []
    for batch in batches:
        pairs: list[Keys] = []
        for keys in batch.pairs:
            members = replace(batch, pairs=(keys,)).expanded()
            known += [keys["name"], *(member["name"] for member in members)]
            named = [pair for pair in members if folded(pair["name"]) in wanted]
            pairs += [keys] if folded(keys["name"]) in wanted else named
        if pairs:
            found.append(replace(batch, pairs=tuple(pairs)))
    for name in names:
        if folded(name) not in map(folded, known):
            close = suggestion(name, dict.fromkeys(known), otherwise="the spec lists the names", loose=True)
            raise RunError(f"--only: no pair is named {shown(name)}; {close}")
    return found


@dataclass(frozen=True)
class Options:
    """The options of ``gearwright run``, under the names of its flags."""

    output: Path
    into: Path | None
    only: Sequence[str]
    strict: bool
    jobs: int | None
    cache: bool
    scheduler: str | None


class Progress:
    """Receives news of a run. This base class ignores all but warnings."""

    def begin(self, batch: str, total: int) -> None:
        """Note that a batch starts. This is called again once its searches have added their winners."""

    def expect(self, seconds: float, workers: int) -> None:
        """Note that the current batch will take long."""

    def searching(self, name: str, done: float) -> None:
        """Note that a large search has scanned the fraction ``done`` of its candidates."""

    def advance(self, name: str, outcome: Outcome) -> None:
        """Note that a pair or a search is done."""

    def warn(self, message: str) -> None:
        """Report a problem that affects neither the parts nor the verdicts."""
        warnings.warn(message, stacklevel=1)


class _Runner:
    """Gets the outcomes of a batch from the cache and the workers, and reports its progress."""

    def __init__(self, workers: Workers, cache: Cache | None, progress: Progress) -> None:
        self._workers, self._cache, self._progress = workers, cache, progress

    def _search_in_shards(self, keys: Keys, shards: int, export: Export, fallbacks: tuple[str, ...] = ()) -> Outcome:
        answers = []
        self._progress.searching(keys["name"], 0.0)
        for answer in self._workers.map([ScanShard(keys, each, shards, fallbacks) for each in range(shards)], export):
            answers.append(answer)
            self._progress.searching(keys["name"], len(answers) / shards)
        if error := next((answer for answer in answers if isinstance(answer, Outcome)), None):
            return error
        scans = [answer for answer in answers if isinstance(answer, PackedScan)]
        answer = next(self._workers.map([MergeScans(keys, scans, fallbacks)], export))
        if isinstance(answer, Rescan):
            return self._search_in_shards(keys, shards, export, answer.fallbacks)
        assert isinstance(answer, Outcome)
        return answer

    def _compute(self, entries: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        answers = self._workers.map(entries, export)
        if any("select" in keys for keys in entries):
            # A large search needs all the workers, so the small ones finish first.
            answers = iter(list(answers))
        for keys, answer in zip(entries, answers, strict=True):
            assert isinstance(answer, Outcome | SplitSearch)
            yield self._search_in_shards(keys, answer.shards, export) if isinstance(answer, SplitSearch) else answer

    def _outcomes(self, pairs: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        """Yield the outcomes in order, from the cache where it has them."""
        if (cache := self._cache) is None:
            yield from self._compute(pairs, export)
            return
        keys = [cache_key(pair, export) for pair in pairs]
        stored = [cache.has(key) for key in keys]
        fresh = self._compute([pair for pair, has in zip(pairs, stored, strict=True) if not has], export)
        for pair, key, has in zip(pairs, keys, stored, strict=True):
            outcome = cache.get(key) if has else None
            if outcome is None:
                outcome = next(self._compute([pair], export) if has else fresh)
                cache.put(key, outcome)
            yield outcome

    def _announce_if_long(self, entries: Sequence[Keys], export: Export) -> None:
        workers, cache = self._workers.count(), self._cache
        seconds = expected_seconds(entries, export, workers)
        if cache and seconds > LONG_SECONDS:
            fresh = (keys for keys in entries if not cache.has(cache_key(keys, export)))
            seconds = expected_seconds(fresh, export, workers)
        if seconds > LONG_SECONDS:
            self._progress.expect(seconds, workers)

    def run_entries(self, batch: Batch, folder: Path) -> Iterator[tuple[Keys, Outcome]]:
        """Yield each entry with its outcome, in the spec's order, with each search followed by its winners."""
        entries, progress = batch.expanded(), self._progress
        refuse_long_paths(folder, entries, batch.export)
        progress.begin(batch.name, len(entries))
        self._announce_if_long(entries, batch.export)
        searches = [keys for keys in entries if "select" in keys]
        found = dict(zip((keys["name"] for keys in searches), self._outcomes(searches, batch.export), strict=True))
        entries = [
            entry for keys in entries for entry in (keys, *(found[keys["name"]].winners if "select" in keys else ()))
        ]
        if searches:
            refuse_long_paths(folder, entries, batch.export)
        progress.begin(batch.name, len(entries))
        pairs = self._outcomes([keys for keys in entries if "select" not in keys], batch.export)
        for keys in entries:
            outcome = found[keys["name"]] if "select" in keys else next(pairs)
            progress.advance(keys["name"], outcome)
            for name, each in outcome.named(keys["name"]):
                for warning in (*each.breakdowns, *each.warnings):
                    progress.warn(f"{name}: {warning}")
            yield keys, outcome


def _run_batch(batch: Batch, runner: _Runner, options: Options, progress: Progress) -> RunResult:
    spec = batch.to_yaml()
    rows: list[Row] = []

    def fill(folder: Path) -> None:
        rows.extend(write_run(folder, batch, spec, runner.run_entries(batch, folder), strict=options.strict))

    try:
        if options.into:
            folder = write_into(options.into, fill, partial=bool(options.only))
        else:
            folder = write_dated(options.output / batch.name, spec, fill, progress.warn)
    except OSError as error:
        cause = explain_write_error(error, options.into or options.output / batch.name)
        raise RunError(f"cannot write {cause}; earlier results are intact") from error
    return RunResult(folder, worst(row["status"] for row in rows), rows)


def run_batches(batches: Sequence[Batch], options: Options, progress: Progress) -> Generator[RunResult, None, None]:
    """Run the batches one after another, and yield each result once its folder is written."""
    batches = _only_pairs(batches, options.only)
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
                yield _run_batch(batch, _Runner(workers, cache, progress), options, progress)
    finally:
        if cache:
            cache.prune()
