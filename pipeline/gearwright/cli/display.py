"""Shows a run's progress: a bar and a table on a terminal, and plain lines in a log."""

import os
import sys
import threading
import time
from collections import Counter

from gearwright.model.columns import COLUMNS
from gearwright.model.results import STATUSES, Outcome, Row, RunResult, remedy_lines
from gearwright.runner.batch import Progress
from gearwright.runner.estimate import forecast, in_words

__all__ = ["Log", "display"]

_COLOURS = {"pass": "green", "warn": "yellow", "fail": "red", "error": "bold red"}
# The seconds that a log may stay silent. They grow from the first to the second as the run goes on.
_SHORTEST_SILENCE, _LONGEST_SILENCE = 15.0, 300.0


def _figure(row: Row, column: str) -> str:
    value = row[column]
    if isinstance(value, float) and COLUMNS[column].unit in ("mm", "") and not COLUMNS[column].is_safety:
        return f"{round(value, 3) + 0.0:.3f}"
    return COLUMNS[column].readable(value)


def _teeth(row: Row) -> str:
    return "/".join(str(row[column]) for column in COLUMNS if COLUMNS[column].stem == "teeth" and row[column])


def _problem_lines(row: Row) -> list[str]:
    # The outcome's checks have the same messages, but for a set in another order than summary.csv.
    return [*(row["problems"].split(" | ") if row["problems"] else ()), *remedy_lines(row)]


class Log(Progress):
    """Shows a run as plain lines, for output that is not a terminal."""

    def __init__(self) -> None:
        self._batch, self._total, self._done, self._tenths = "", 0, 0, 0
        self._started = self._last_line = self._search_started = time.monotonic()
        self._search: tuple[str, float] | None = None  # the large search under way, and how much of it is done
        self._closed = threading.Event()
        self._verdicts: Counter[str] = Counter()  # of the batch's designs; a set's meshes have rows, but do not count

    def report_while_silent(self) -> None:
        """Report progress whenever the log has been silent for long. Run this in a thread of its own."""
        while not self._closed.wait(_SHORTEST_SILENCE / 15):
            now = time.monotonic()
            if now - self._last_line < min(max(_SHORTEST_SILENCE, (now - self._started) / 4), _LONGEST_SILENCE):
                continue
            state = f"{self._done} of {self._total} done"
            if search := self._search:
                name, done = search
                state = f"{100 * done:.1f} % of {name} searched"
                state += f", about {in_words((now - self._search_started) * (1 / done - 1))} left" if done else ""
            self._say(f"{self._batch}: still working after {in_words(now - self._started)}; {state}")

    def _say(self, line: str) -> None:
        self._last_line = time.monotonic()
        try:
            # One write, so that the other thread's line cannot come into the middle of it.
            print(line + "\n", end="", flush=True)
        except OSError:
            # A reader that has gone, such as `head`, is no reason to lose the run.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def begin(self, batch: str, total: int) -> None:
        self._batch, self._total, self._done = batch, total, 0

    def expect(self, seconds: float, workers: int) -> None:
        self._say(f"{self._batch}: {forecast(seconds, workers)}; Ctrl-C stops it")

    def searching(self, name: str, done: float) -> None:
        if not done:
            self._search_started = time.monotonic()
        self._search = (name, done) if done < 1 else None
        if (tenths := int(10 * done)) > self._tenths:
            self._say(f"{self._batch} {name}: searched {10 * tenths} %")
        self._tenths = tenths % 10

    def advance(self, name: str, outcome: Outcome) -> None:
        self._done += 1
        start = f"{self._batch} [{self._done}/{self._total}] {name}:"
        if (row := outcome.row) is None:
            self._say(f"{start} {outcome.checks[0].message}")
            return
        self._verdicts[row["status"]] += 1
        filled = (column for column in outcome.headline if row[column] is not None)
        figures = "".join(f", {column} {_figure(row, column)}" for column in filled)
        teeth = f", teeth {_teeth(row)}" if _teeth(row) else ""
        unchecked = f" (unchecked: {row['unchecked']})" if row["unchecked"] else ""
        self._say("\n    ".join([f"{start} {row['status']}{unchecked}{teeth}{figures}", *_problem_lines(row)]))

    def warn(self, message: str) -> None:
        print(f"gearwright: warning: {message}", file=sys.stderr)

    def finish(self, result: RunResult) -> None:
        """Show the result of a batch."""
        counts, self._verdicts = self._verdicts, Counter()
        summary = ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
        self._say(f"{self._batch}: {summary}; see {result.folder / 'report.html'}")

    def close(self) -> None:
        self._closed.set()


class _Terminal(Log):
    def __init__(self) -> None:
        from rich import console, progress

        super().__init__()
        # Names are text: no markup, emoji codes or guessed colours.
        self._console = console.Console(markup=False, emoji=False, highlight=False)
        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TimeRemainingColumn(),
        )
        self._bar = progress.Progress(*columns, console=self._console, transient=True)
        self._task = self._bar.add_task("")
        self._searches: list[str] = []
        self._tables: dict[tuple[tuple[str, str], ...], list[Row]] = {}  # by their headline

    def begin(self, batch: str, total: int) -> None:
        super().begin(batch, total)
        self._bar.reset(self._task, total=total, description=batch)
        self._bar.start()

    def searching(self, name: str, done: float) -> None:
        self._bar.update(self._task, total=100, completed=100 * done, description=f"{self._batch}: {name}, in %")

    def advance(self, name: str, outcome: Outcome) -> None:
        self._bar.advance(self._task)
        if outcome.row is None:
            self._searches.append(f"{name}: {outcome.checks[0].message}")
            return
        self._verdicts[outcome.row["status"]] += 1
        # Pairs with different headline columns go into different tables.
        self._tables.setdefault(tuple(outcome.headline.items()), []).append(outcome.row)

    def finish(self, result: RunResult) -> None:
        from rich import box, table, text

        self._bar.stop()
        for wanted, rows in self._tables.items():
            titles = {name: title for name, title in wanted if any(row[name] is not None for row in rows)}
            headings = (f"{title} {COLUMNS[column].unit}".strip() for column, title in titles.items())
            figures = (table.Column(heading, justify="right") for heading in ("teeth", *headings))
            names = table.Column("pair", overflow="fold")
            verdict = ["status", "unchecked"] if any(row["unchecked"] for row in rows) else ["status"]
            results = table.Table(names, *verdict, *figures, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
            for row in rows:
                status = text.Text(row["status"], _COLOURS[row["status"]])
                cells = (_figure(row, column) for column in titles)
                unchecked = (row[column] for column in verdict[1:])
                results.add_row(text.Text(row["pair"]), status, *unchecked, _teeth(row), *cells)
            self._console.print(results)
        shown = {row["pair"] for rows in self._tables.values() for row in rows}
        self._tables.clear()
        while self._searches:
            self._console.print(self._searches.pop(0))
        # A member's problems are among those of its set.
        for row in (row for row in result.rows if row["pair"] in shown):
            for problem in _problem_lines(row):
                line = text.Text.assemble((row["pair"], _COLOURS[row["status"]]), f": {problem}")
                # The terminal folds the line, so that a remedy is copied in one piece.
                self._console.print(line, soft_wrap=True)
        super().finish(result)

    def close(self) -> None:
        self._bar.stop()


def display() -> Log:
    """Return the display that suits standard output."""
    if sys.stdout.isatty():
        return _Terminal()
    log = Log()
    threading.Thread(target=log.report_while_silent, daemon=True).start()
    return log
