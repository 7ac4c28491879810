"""Collects and words a spec's problems, each with its position."""

from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from typing import NamedTuple

from gearwright.spec import limits

__all__ = ["CodePageGuess", "Position", "Problem", "Problems", "SpecError", "shown", "suggestion"]

# This is the likeness of a word of four letters with two of them swapped.
_LEAST_LIKENESS = 0.75
_SEE_SCHEMA = "`gearwright schema` lists the valid ones"


class Position(NamedTuple):
    """A place in a spec. The line is 0 in a mapping that a program passed."""

    file: str
    line: int = 1
    column: int = 1
    detail: str = ""  # the cell of a table, or the path in a mapping

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        return f"{place}: {self.detail}" if self.detail else place

    @property
    def brief(self) -> str:
        """The position without its file, for use inside another message."""
        return self.detail or f"line {self.line}"


class Problem(NamedTuple):
    position: Position
    message: str

    def __str__(self) -> str:
        return f"{self.position}: {self.message}"


class SpecError(ValueError):
    """An invalid spec. ``problems`` lists each as ``file:line:column: what is wrong; what to do``."""

    def __init__(self, problems: Iterable[object]) -> None:
        self.problems = tuple(map(str, problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class CodePageGuess(NamedTuple):
    """The code page that a file which is not UTF-8 was read in."""

    page: str
    lines: frozenset[int]  # the lines that another code page would read differently


class Problems:
    """Collects a spec's problems and warnings, so that the user sees all of them at once."""

    def __init__(self, ruled_out: frozenset[tuple[str, str]] = frozenset()) -> None:
        self.guesses: dict[str, CodePageGuess] = {}
        # Both hold (file, code page): those that caused problems in an earlier reading, and in this one.
        self.ruled_out, self.suspect = ruled_out, set[tuple[str, str]]()
        self._found: dict[Problem, None] = {}
        self.count = 0
        self.warnings: list[Problem] = []

    def _problem(self, position: Position, message: str) -> Problem:
        if guess := self.guesses.get(position.file):
            message += f" (the file is not UTF-8, and was read as {guess.page}, which is a guess)"
            if position.line in guess.lines:
                self.suspect.add((position.file, guess.page))
        return Problem(position, message)

    def add(self, position: Position, message: str) -> None:
        self.count += 1
        self._found[self._problem(position, message)] = None
        if len(self._found) >= limits.PROBLEMS:
            raise self.fatal(position, f"stopped after {limits.PROBLEMS:,} problems; mend these first")

    def fatal(self, position: Position, message: str) -> SpecError:
        """Return the error to raise for a problem that stops the reading. It includes all found before."""
        return SpecError([*sorted(self._found), self._problem(position, message)])

    def raise_any(self) -> None:
        """Raise ``SpecError`` if any problem was added."""
        if self._found:
            raise SpecError(sorted(self._found))


def shown(text: str) -> str:
    """Return a user's text for a message: quoted, short and without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _is_misspelling(given: str, meant: str) -> bool:
    """Tell whether this is the same key misspelt. An extra or different word would mean another quantity."""
    if given.replace("_", "") in (meant.replace("_", ""), meant.removesuffix("_1").replace("_", "")):
        return True
    words = given.split("_"), meant.split("_")
    return len(words[0]) == len(words[1]) and all(
        SequenceMatcher(None, one, other).ratio() >= _LEAST_LIKENESS for one, other in zip(*words, strict=True)
    )


def suggestion(word: str, choices: Iterable[str], otherwise: str = _SEE_SCHEMA, *, loose: bool = False) -> str:
    """Suggest the choice that was meant, or list the choices. With ``loose``, as for names, any likeness counts."""
    options = list(choices)
    similar = [option for option in options if loose or _is_misspelling(word[:60], option)]
    if close := get_close_matches(word[:60], similar, n=1, cutoff=0.5):
        return f"did you mean '{close[0]}'?"
    return "use one of " + ", ".join(options) if len(options) <= 16 else otherwise
