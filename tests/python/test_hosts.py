"""The collector, shutdown, and programs that start more than one interpreter."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import posixre

PACKAGE_FOLDER = str(Path(posixre.__file__).parents[1])

# Touches every type, the cache, pickling and each maker of errors, and leaves objects behind.
WORKOUT = f"""
import sys
sys.path.insert(0, {PACKAGE_FOLDER!r})
import pickle, posixre
pattern = pickle.loads(pickle.dumps(posixre.compile("(a+)b")))
match, unfinished = pattern.search("xaab", pos=1), pattern.finditer("ab ab")
assert type(match) is type(next(unfinished)) is posixre.Match
assert match.re == posixre.compile("(a+)b")
limited = posixre.compile(r"\\(.*\\)\\(.*\\)\\2\\1x", posixre.BRE, step_limit=9)
for call, kind in [
    (lambda: posixre.compile("("), posixre.error),
    (lambda: pattern.sub(r"\\g<name>", "ab"), IndexError),
    (lambda: limited.search("abcdefghijklmnopqrstuvwx"), posixre.LimitError),
]:
    try:
        call()
    except kind:
        print(match[1], end=" ", flush=True)
"""


@pytest.mark.parametrize(
    "subject",
    [
        "memoryview(b'aaa')",
        "memoryview(bytearray(b'aaaa'))[1:]",
        "pickle.PickleBuffer(memoryview(b'aaa'))",
        pytest.param(
            "Exporter()",
            marks=pytest.mark.skipif(sys.version_info < (3, 12), reason="needs __buffer__"),
        ),
    ],
)
def test_an_unfinished_iterator_over_a_view_is_collected(run_python, subject):
    program = f"""
        import gc, pickle, sys, weakref, posixre
        sys.unraisablehook = print

        class Exporter:
            view = None
            def __buffer__(self, flags):
                return self.view

        def leave_a_cycle():
            view = memoryview(b"aaa")
            subject = {subject}
            if isinstance(subject, Exporter):
                subject.view = view
            iterator = posixre.finditer(b"a", subject)
            next(iterator)
            try:
                raise ValueError
            except ValueError as caught:
                error = caught
            return weakref.ref(subject)

        reference = leave_a_cycle()
        gc.collect()
        gc.collect()
        print(reference())
    """
    assert run_python(program) == "None"


def test_a_cycle_through_an_exported_subject_is_collected(run_python):
    program = """
        import gc, weakref, posixre
        subject = type("Data", (bytearray,), {})(b"aaa")
        subject.iterator = posixre.finditer(b"a", subject)
        reference = weakref.ref(subject)
        del subject
        gc.collect()
        print(reference())
    """
    assert run_python(program) == "None"


@pytest.mark.parametrize("holder", ["kept", "sys.kept", "os.kept"])
def test_errors_keep_their_kind_during_shutdown(run_python, holder):
    program = rf"""
        import os, sys, posixre

        class Late:
            pattern = posixre.compile(r"\(.*\)\(.*\)\2\1x", posixre.BRE, step_limit=9)
            calls = [
                (pattern.gsub, r"é\9", "a"),
                (pattern.sub, r"\g<name>", "a"),
                (pattern.search, "abcdefghijklmnopqrstuvwx"),
            ]

            def __del__(self, write=os.write):
                for method, *arguments in self.calls:
                    try:
                        method(*arguments)
                    except Exception as error:
                        write(1, type(error).__name__.encode() + b" ")

        {holder} = Late()
    """
    assert run_python(program) == "PatternError IndexError LimitError"


@pytest.mark.parametrize("holder", ["kept", "sys.kept", "os.kept"])
@pytest.mark.parametrize("flags", ["2", "posixre.I"])
def test_flags_are_read_during_shutdown(run_python, holder, flags):
    program = f"""
        import os, sys, posixre

        class Late:
            pattern = posixre.compile("a", {flags})

            def __del__(self, write=os.write):
                write(1, b"%d" % self.pattern.flags)

        {holder} = Late()
    """
    assert run_python(program) == "2"


USE_OF_FLAGS = """
        import os, sys, posixre

        def use_flags(write=os.write):
            flags = posixre.RegexFlag.IGNORECASE | posixre.NEWLINE
            found = posixre.search(b"^a", b"b\\nA", flags)
            assert posixre.I in flags and posixre.I in found.re.flags and posixre.BRE not in flags
            assert 2 | posixre.NEWLINE is flags and flags ^ posixre.I is posixre.NEWLINE
            write(1, f"{found[0]} {(flags & 2).name} {flags.value} ".encode())
"""


def test_a_first_flag_is_used_during_shutdown(run_python):
    program = f"""{USE_OF_FLAGS}
        class Late:
            def __del__(self):
                use_flags()

        kept = Late()
    """
    assert run_python(program) == "b'A' IGNORECASE 8194"


@pytest.mark.parametrize("first", ["posixre.I", "import enum"])
def test_flags_are_used_in_the_middle_of_their_import(run_python, first):
    program = f"""{USE_OF_FLAGS}
        def break_in(frame, event, argument):
            if frame.f_globals["__name__"] in ("enum", "posixre._flag_type"):
                sys.settrace(None)
                use_flags()
                assert posixre.split("a", "bab", True) == ["b", "b"]

        sys.modules.pop("enum", None)
        sys.settrace(break_in)
        {first}
        import enum
        print(isinstance(posixre.NEWLINE, enum.IntFlag))
        print(issubclass(posixre.RegexFlag, enum.IntFlag))
    """
    assert run_python(program) == "b'A' IGNORECASE 8194 True\nTrue"


def test_an_exception_during_the_import_of_the_flags_is_not_lost(run_python):
    program = """
        import sys, posixre

        def break_in(frame, event, argument):
            if frame.f_globals["__name__"] == "posixre._flag_type":
                raise TimeoutError

        sys.settrace(break_in)
        try:
            posixre.I
        except TimeoutError:
            print(repr(posixre.I))
    """
    assert run_python(program) == "posixre.IGNORECASE"


@pytest.mark.parametrize("before", ["posixre.I", ""])
def test_a_flag_for_a_count_is_noticed_during_shutdown(run_python, before):
    program = f"""
        import os, warnings, posixre
        warnings.simplefilter("error")
        {before}

        class Late:
            def __del__(self, write=os.write):
                try:
                    posixre.split("a", "bab", posixre.I)
                except posixre.PortabilityWarning as warning:
                    write(1, str(warning).encode())

        kept = Late()
    """
    assert "is taken for maxsplit=2" in run_python(program)


def test_a_first_path_is_searched_during_shutdown(run_python, tmp_path):
    (tmp_path / "log").write_text("one\ntwo\n")
    program = """
        import os, pathlib, posixre

        class Late:
            pattern, path = posixre.compile("tw."), pathlib.Path("log")

            def __del__(self, write=os.write):
                write(1, repr(list(self.pattern.grep(self.path))).encode())

        kept = Late()
    """
    assert run_python(program) == "[(2, 'two')]"


def test_a_module_that_is_dropped_is_freed_and_its_objects_keep_working(run_python):
    program = """
        import gc, sys, typing, weakref, posixre
        old, native = posixre.compile("a"), weakref.ref(posixre._native)
        for name in [name for name in sys.modules if name.startswith("posixre")]:
            del sys.modules[name]
        import posixre
        gc.collect()
        print(old.search("ba").span(), type(posixre.match("a", "a")) is posixre.Match)
        del old
        for clear in typing._cleanups:
            clear()
        gc.collect()
        print(native())
    """
    assert run_python(program).splitlines() == ["(1, 2) True", "None"]


@pytest.fixture
def embedding_program(tmp_path):
    compiler = shlex.split(sysconfig.get_config_var("CC") or "cc")
    name = sysconfig.get_config_var("INSTSONAME") or ""
    folders = [sysconfig.get_config_var("LIBDIR") or "", sys.base_prefix]
    libraries = [path for folder in folders if (path := Path(folder, name)).is_file()]
    if not (sysconfig.get_config_var("Py_ENABLE_SHARED") and libraries):
        pytest.skip("needs a shared libpython")
    if not shutil.which(compiler[0]):
        pytest.skip("needs a C compiler")
    source, program = Path(__file__).with_name("embed.c"), tmp_path / "embed"
    flags = ["-I", sysconfig.get_path("include"), f"-Wl,-rpath,{libraries[0].parent}"]
    subprocess.run([*compiler, *flags, source, libraries[0], "-o", program], check=True)
    return program


def test_an_embedding_program_may_start_python_again(embedding_program):
    done = subprocess.run(
        [embedding_program, *[WORKOUT] * 4],
        env=os.environ | {"PYTHONHOME": sys.base_prefix},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "aa " * 12)


def test_subinterpreters_have_their_own_types(run_python):
    pytest.importorskip("_testcapi")
    program = f"""
        import _testcapi, posixre
        own = {WORKOUT!r} + f"assert id(posixre.Match) != {{id(posixre.Match)}}"
        assert [_testcapi.run_in_subinterp(own) for _ in range(2)] == [0, 0]
        exec({WORKOUT!r})
    """
    assert run_python(program).split() == ["aa"] * 9


@pytest.mark.skipif(sys.version_info < (3, 13), reason="needs _interpreters")
def test_interpreters_with_their_own_gil_run_at_once(run_python):
    program = f"""
        import _interpreters
        from concurrent.futures import ThreadPoolExecutor

        interpreters = [_interpreters.create("isolated") for _ in range(3)]
        with ThreadPoolExecutor(3) as pool:
            failures = list(pool.map(_interpreters.exec, interpreters, [{WORKOUT!r}] * 3))
        assert failures == [None] * 3, failures
        for interpreter in interpreters:
            _interpreters.destroy(interpreter)
    """
    assert run_python(program).count("aa") == 9
