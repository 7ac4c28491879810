"""Reads a file as text, whatever encoding it was saved in."""

import codecs
import re
import stat
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from gearwright.spec import limits
from gearwright.spec.problems import CodePageGuess, Position, Problem, Problems, SpecError

__all__ = ["plain_spaces", "read_bytes", "read_text", "retry_code_pages"]

_Read = TypeVar("_Read")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_WINDOWS_PAGES = (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949)
_CODE_PAGES = (*(f"cp{page}" for page in _WINDOWS_PAGES), "gb18030", "big5")
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def plain_spaces(text: str) -> str:
    """Replace the look-alike spaces, and drop the invisible ones, of text pasted from a PDF or a web page."""
    return text if text.isascii() else _INVISIBLE.sub("", _ODD_SPACE.sub(" ", text))


def _position(file: str, before: str) -> Position:
    return Position(file, before.count("\n") + 1, len(before) - before.rfind("\n"))


def _code_page(data: bytes, place: Position, problems: Problems) -> str:
    import chardet

    lines = {number: line for number, line in enumerate(data.splitlines(), 1) if not line.isascii()}
    # The keys are English whatever the language, so only the lines with other letters are evidence.
    evidence = b"\n".join(lines.values())[:20_000]
    left = [page for page in _CODE_PAGES if (place.file, page) not in problems.ruled_out]
    guess = chardet.detect(evidence, include_encodings=left, no_match_encoding=left[0])["encoding"] or left[0]
    name = codecs.lookup(guess).name
    problems.guesses[place.file] = CodePageGuess(name, frozenset(lines) if left[1:] else frozenset())
    message = f"warning: not UTF-8, so read as {guess} ({name}); check names and descriptions, and save it as UTF-8"
    problems.warnings.append(Problem(place, message))
    return name


def _encoding(data: bytes, file: str, problems: Problems) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(min(len(data), 400) / 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        place = _position(file, data[: error.start].decode("utf-8"))
        lenient = data.decode("utf-8", "replace")
        damaged = lenient.count("\ufffd")
        if len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * damaged:
            message = "this file is UTF-8, but for a byte here; retype the character, and save it as UTF-8"
            raise problems.fatal(place, message) from None
        return _code_page(data, place, problems)
    return "utf-8"


def _decode(data: bytes, file: str, problems: Problems) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise problems.fatal(
            Position(file),
            "this is a workbook or an archive, not text; a spec names its table as pairs: parts.csv, or parts.xlsx",
        )
    encoding = _encoding(data, file, problems)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        place = _position(file, data[: error.start].decode(encoding, "replace"))
        raise problems.fatal(place, f"these bytes are not valid {encoding}; save the file as UTF-8") from None
    # Old DOS programs end a file with Ctrl-Z.
    text = plain_spaces(_LINE_END.sub("\n", text)).removesuffix("\x1a")
    if control := _CONTROL.search(text):
        message = f"control character U+{ord(control[0]):04X}; remove it, and save the file as UTF-8 text"
        raise problems.fatal(_position(file, text[: control.start()]), message)
    return text


def read_bytes(path: Path, asked_at: Position, problems: Problems) -> bytes:
    """Return a file's content. If it cannot be opened, the problem is reported at ``asked_at``."""
    try:
        mode = path.stat().st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise problems.fatal(asked_at, f"{path} is not a file; name one file")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise problems.fatal(asked_at, f"cannot read {path}: {error.strerror}; check the path") from None
    if len(data) > limits.FILE_BYTES:
        message = f"the file is larger than the limit of {limits.FILE_BYTES // 10**6} MB; split it into several batches"
        raise problems.fatal(Position(str(path)), message)
    return data


def read_text(path: Path, asked_at: Position, problems: Problems) -> str:
    return _decode(read_bytes(path, asked_at, problems), str(path), problems)


def retry_code_pages(read: Callable[[Problems], _Read]) -> _Read:
    """Call ``read``, and again with the next likeliest code page while a guessed one may be the cause of problems."""
    ruled_out: set[tuple[str, str]] = set()
    errors: list[SpecError] = []
    while True:
        problems = Problems(frozenset(ruled_out))
        try:
            return read(problems)
        except SpecError as error:
            errors.append(error)
        if problems.suspect <= ruled_out:
            raise min(errors, key=lambda error: len(error.problems))
        ruled_out |= problems.suspect
