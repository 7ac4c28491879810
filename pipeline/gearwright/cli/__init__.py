"""Defines the commands and their exit codes. Each command imports what it needs, to start quickly."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from gearwright._version import __version__
from gearwright.errors import RunError
from gearwright.spec.problems import SpecError

if TYPE_CHECKING:
    from gearwright.spec.batch import Batch

__all__ = ["main"]

_OK, _FAILED, _INVALID, _INTERRUPTED = 0, 1, 2, 130
_EXIT_CODES = """exit codes:
  0    every pair passed or warned; diff: no difference
  1    a pair failed or is in error; diff: the runs differ
  2    invalid spec or usage, or the run could not be written
  130  interrupted"""


def _read(paths: Sequence[Path]) -> "list[Batch]":
    from gearwright.spec.batch import read_specs

    batches = read_specs(paths)
    for batch in batches:
        for warning in batch.warnings:
            print(warning, file=sys.stderr)
    return batches


def _validate(arguments: argparse.Namespace) -> int:
    from gearwright.runner.estimate import LONG_SECONDS, cores, expected_seconds, forecast

    for batch in _read(arguments.specs):
        count, seconds = len(entries := batch.expanded()), expected_seconds(entries, batch.export, cores())
        long = f"; {forecast(seconds, cores())}" if seconds > LONG_SECONDS else ""
        print(f"{batch.position.file}: valid, {count} {'pair' if count == 1 else 'pairs'}{long}")
    return _OK


def _run(arguments: argparse.Namespace) -> int:
    from gearwright.cli.display import display
    from gearwright.runner.batch import Options, run_batches

    batches = _read(arguments.specs)
    options = Options(**{name: getattr(arguments, name) for name in Options.__dataclass_fields__})
    statuses = set()
    with closing(display()) as shown, closing(run_batches(batches, options, shown)) as results:
        for result in results:
            shown.finish(result)
            statuses.add(result.status)
    return _OK if statuses <= ({"pass"} if options.strict else {"pass", "warn"}) else _FAILED


def _write_utf8() -> None:
    """Switch standard output to UTF-8, whatever the console's code page, for output that is a file's content."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def _schema(_: argparse.Namespace) -> int:
    from gearwright.spec.editor_schema import schema_text

    _write_utf8()
    sys.stdout.write(schema_text())
    return _OK


def _init(arguments: argparse.Namespace) -> int:
    from gearwright.cli.starter import write_starter

    for line in write_starter(arguments.folder):
        print(line)
    print(f"next: gearwright run {arguments.folder / 'gears.yaml'}")
    return _OK


def _diff(arguments: argparse.Namespace) -> int:
    from gearwright.runs.diff import compare
    from gearwright.runs.diff_text import as_markdown, as_text

    changes = compare(arguments.old, arguments.new)
    if arguments.format == "markdown":
        _write_utf8()
    print((as_markdown if arguments.format == "markdown" else as_text)(changes))
    return _FAILED if changes else _OK


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no number of processes; give 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "gearwright",
        description="Calculate, verify and export the gear pairs of YAML specs.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"gearwright {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # An abbreviated flag that works today would break when another flag is added.
    run, validate, schema, init, diff = (
        commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        for name, purpose in (
            ("run", "calculate, verify and export every pair into a run folder"),
            ("validate", "read and check specs; write nothing"),
            ("schema", "print the JSON Schema of a spec"),
            ("init", "write a starter spec and a CI workflow; overwrite nothing"),
            ("diff", "compare two run folders in engineering terms"),
        )
    )
    for command, action in ((run, _run), (validate, _validate), (schema, _schema), (init, _init), (diff, _diff)):
        command.set_defaults(action=action)
    for command in (run, validate):
        command.add_argument(
            "specs", nargs="+", type=Path, metavar="SPEC", help="a YAML file, a folder of them, or a pattern with *"
        )
    where = run.add_mutually_exclusive_group()
    where.add_argument(
        "--output", type=Path, default=Path("outputs"), metavar="DIR", help="keep dated runs here (outputs)"
    )
    where.add_argument(
        "--into", type=Path, metavar="DIR", help="write one batch straight into DIR, for version control"
    )
    run.add_argument("--only", action="append", default=[], metavar="NAME", help="run only this pair; may be repeated")
    run.add_argument("--strict", action="store_true", help="exit with 1 on a warning too")
    run.add_argument("--jobs", type=_jobs, metavar="N", help="processes to use (all cores, for a large batch)")
    run.add_argument("--no-cache", dest="cache", action="store_false", help="neither read nor write the cache")
    run.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed cluster")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR", help="where (here)")
    diff.add_argument("old", type=Path, metavar="OLD", help="a run folder")
    diff.add_argument("new", type=Path, metavar="NEW", help="another")
    diff.add_argument("--format", choices=("text", "markdown"), default="text", help="markdown suits a pull request")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``gearwright`` command, and return its exit code."""
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A CI job is cancelled with SIGTERM, and should clean up as on Ctrl-C.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        code: int = arguments.action(arguments)
        sys.stdout.flush()
    except SpecError as error:
        print(error, file=sys.stderr)
        return _INVALID
    except RunError as error:
        print(f"gearwright: {error}", file=sys.stderr)
        return _INVALID
    except KeyboardInterrupt:
        print("gearwright: interrupted; no half-written run is left", file=sys.stderr)
        return _INTERRUPTED
    except OSError as error:
        # Python would flush the broken stream again as it exits, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print(f"gearwright: {error}", file=sys.stderr)
        return _INVALID
    finally:
        signal.signal(signal.SIGTERM, before)
    return code
