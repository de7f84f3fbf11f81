"""`python -m posixre`: how a pattern is read, where the dialects disagree, and what it matches."""

import argparse
import contextlib
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, TextIO

import posixre
from posixre import _report
from posixre._compiler import DIALECTS
from posixre._screen import Screen

_MATCH, _NO_MATCH, _TROUBLE, _INTERRUPTED = 0, 1, 2, 130
_LONGEST_COMPLAINT = 300

_DESCRIPTION = """\
Show how a POSIX regular expression is read, what is doubtful in it, and what
the other dialects and the other syntax make of it. Then show each TEXT, with
its first match and that match's groups marked under it. Positions count from 0."""

_EPILOGUE = r"""examples:
  %(prog)s '([a-z]+)=([0-9]+)?' 'id=42' 'id='
  %(prog)s --dialect sed --bre '\<\(ab*\)\t'
  %(prog)s -- '-[0-9]+' '-7 degrees'

A PATTERN or TEXT that starts with a dash goes after --.

The exit status is 0 if a TEXT matches or none is given, 1 if none matches, and
2 after an error. Colour is used on a terminal, unless NO_COLOR is set."""

_FLAGS = [
    (posixre.ERE, ["-E", "--ere"], "an extended expression (the default)"),
    (posixre.BRE, ["-G", "--bre"], "a basic expression, as in plain sed and grep"),
    (posixre.LITERAL, ["-F", "--literal"], "no character is special"),
    (posixre.IGNORECASE, ["-i", "--ignore-case", "--icase"], "ignore case"),
    (posixre.WORD, ["-w", "--word"], "match only whole words, as grep -w does"),
    (posixre.WHOLE_LINE, ["-x", "--whole-line"], "match only whole lines, as grep -x does"),
    (posixre.MINIMAL, ["--minimal"], "a repeat is minimal unless a ? follows it"),
    (posixre.LINES, ["--lines"], "each line is a subject of its own"),
    (posixre.NEWLINE, ["--newline"], ". and [^x] skip LF; ^ and $ hold at line edges"),
    (posixre.CRLF, ["--crlf"], "as --newline, with CR, LF and CRLF all ending a line"),
]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Complain, without passing on an argument's control characters."""
        shown = message[:_LONGEST_COMPLAINT] + "..." * (len(message) > _LONGEST_COMPLAINT)
        if message.startswith("unrecognized") or "ignored explicit argument" in message:
            shown += "; a pattern or text that starts with a dash goes after --"
        super().error(Screen(sys.stderr).escape(shown))


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="python -m posixre",
        usage="%(prog)s [options] [--] PATTERN [TEXT ...]",
        description=_DESCRIPTION,
        epilog=_EPILOGUE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("operands", nargs="*", help=argparse.SUPPRESS)
    add("--version", action="version", version=f"posixre {posixre.__version__}")
    add(
        "-d",
        "--dialect",
        choices=DIALECTS,
        default="posix",
        metavar="NAME",
        help=f"one of {', '.join(DIALECTS)}; by default, %(default)s",
    )
    for flag, names, words in _FLAGS:
        add(*names, dest="flags", action="append_const", const=flag, default=[], help=words)
    add("--bytes", action="store_true", help="take the pattern and the texts as bytes")
    add(
        "--locale",
        metavar="NAME",
        help="unicode (the default), C (the default with --bytes), a system locale, "
        "or '' for the environment's",
    )
    add("--size-limit", type=int, metavar="N", help="the most instructions in the pattern")
    add("--step-limit", type=int, metavar="N", help="the most work on back-references")

    # Before Python 3.12, parse_intermixed_args loses track of "--".
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    options = parser.parse_intermixed_args(arguments[:cut])
    options.operands += arguments[cut + 1 :]
    if not options.operands:
        parser.error("a PATTERN is needed; see --help")
    if {posixre.ERE, posixre.BRE} <= set(options.flags):
        parser.error("--ere and --bre exclude each other")
    return options


def _read(source: Any, flags: int, dialect: str, options: argparse.Namespace) -> _report.Reading:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", posixre.PortabilityWarning)
            return posixre.compile(
                source,
                flags,
                dialect=dialect,
                locale=options.locale,
                size_limit=options.size_limit,
                step_limit=options.step_limit,
            )
    except posixre.error as error:
        return error


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    """Print the lines. If the reader has gone, the rest is dropped and the exit status stands."""
    try:
        stream.writelines(line + "\n" for line in lines)
        stream.flush()
    except OSError as error:
        # Python would otherwise try again as it exits, and complain.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def _complain(error: posixre.PatternError) -> int:
    _write(sys.stderr, _report.describe_error(Screen(sys.stderr), error))
    return _TROUBLE


def _run(options: argparse.Namespace) -> int:
    screen = Screen(sys.stdout)
    source, *texts = map(os.fsencode, options.operands) if options.bytes else options.operands
    flags = sum(set(options.flags))
    others = {dialect: _read(source, flags, dialect, options) for dialect in DIALECTS}
    own = others.pop(options.dialect)
    syntax = {}
    if not flags & posixre.LITERAL and options.dialect != "awk":
        name = "an ERE (-E)" if flags & posixre.BRE else "a BRE (-G)"
        syntax[name] = _read(source, flags ^ posixre.BRE, options.dialect, options)
    if isinstance(own, posixre.PatternError):
        _complain(own)
        if own.code != "ELOCALE":
            _write(sys.stdout, _report.describe_others(screen, own, others, syntax))
        return _TROUBLE

    _write(sys.stdout, _report.describe_pattern(screen, own))
    _write(sys.stdout, _report.describe_warnings(screen, own))
    _write(sys.stdout, _report.describe_others(screen, own, others, syntax))
    status = _NO_MATCH if texts else _MATCH
    for number, text in enumerate(texts, 1):
        try:
            found = own.search(text)
        except posixre.LimitError as error:
            return _complain(error)
        spans = found.regs if found else ()
        _write(sys.stdout, _report.describe_text(screen, number, text, spans, others | syntax))
        status = _MATCH if found else status
    return status


def _main(arguments: Sequence[str]) -> int:
    with contextlib.ExitStack() as stack:
        # A stream that was closed from the start is None.
        nowhere = stack.enter_context(open(os.devnull, "w"))
        stack.enter_context(contextlib.redirect_stdout(sys.stdout or nowhere))
        stack.enter_context(contextlib.redirect_stderr(sys.stderr or nowhere))
        try:
            try:
                return _run(_parse(list(arguments)))
            finally:
                _write(sys.stdout, [])  # flushes what argparse printed
        except (OSError, ValueError, MemoryError) as error:
            message = Screen(sys.stderr).escape(str(error)[:_LONGEST_COMPLAINT])
            print(f"posixre: {message or 'out of memory'}", file=sys.stderr)
            return _TROUBLE
        except KeyboardInterrupt:
            return _INTERRUPTED


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
