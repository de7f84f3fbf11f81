"""Where rewrite puts its text: a file is whole, either old or new, and keeps its form."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import signal
import stat
import subprocess
import sys
import tempfile
import threading

import pytest

import posixre

SECRET = posixre.compile("pw=[0-9]+")
LONG_TEXT = b"pw=1 and some more\n" * 50_000


@pytest.fixture
def path(tmp_path):
    """A file of several blocks, beside which nothing may be left."""
    made = tmp_path / "file"
    made.write_bytes(LONG_TEXT)
    yield made
    assert os.listdir(tmp_path) == ["file"]


@pytest.fixture(params=["nameless", "named"])
def _either_temporary(request, monkeypatch):
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)


@pytest.mark.usefixtures("_either_temporary")
def test_a_file_is_rewritten_in_place_and_keeps_its_mode(path):
    path.chmod(0o640)
    assert SECRET.rewrite("pw=*", path, path, 3, skip=1) == 3
    assert path.read_bytes() == SECRET.gsub("pw=*", LONG_TEXT.decode(), 3, skip=1).encode()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@pytest.mark.usefixtures("_either_temporary")
def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    SECRET.rewrite("é", "pw=1\n", tmp_path / "new")
    assert (tmp_path / "new").read_bytes() == "é\n".encode()
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_symbolic_link_is_followed(tmp_path):
    link, target = tmp_path / "link", tmp_path / "target"
    target.write_text("pw=1")
    link.symlink_to("target")
    SECRET.rewrite("x", link, link)
    assert (link.is_symlink(), target.read_text()) == (True, "x")


@pytest.mark.usefixtures("_either_temporary")
@pytest.mark.parametrize("failure", [ZeroDivisionError, KeyboardInterrupt])
def test_a_callback_that_raises_half_way_changes_nothing(path, failure):
    def replace(match):
        if match.start() > len(LONG_TEXT) // 2:
            raise failure
        return ""

    with pytest.raises(failure):
        SECRET.rewrite(replace, path, path)
    assert path.read_bytes() == LONG_TEXT


def test_a_callback_may_use_the_pattern_again():
    def replace(match):
        inner = io.StringIO()
        SECRET.rewrite("[&]", io.StringIO(match[0]), inner)
        return inner.getvalue()

    output = io.StringIO()
    SECRET.rewrite(replace, io.StringIO("pw=1 pw=2"), output)
    assert output.getvalue() == "[pw=1] [pw=2]"


def test_a_full_disk_changes_nothing(path, run_python):
    program = """
        import pathlib, posixre, resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))
        try:
            posixre.compile("pw").rewrite("", pathlib.Path("file"), pathlib.Path("file"))
        except OSError as error:
            print(error.strerror)
    """
    assert run_python(program) == "File too large"
    assert path.read_bytes() == LONG_TEXT


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
def test_a_full_open_output_is_noticed():
    output = open("/dev/full", "w")  # noqa: SIM115 (closing it raises too)
    with pytest.raises(OSError, match="No space"):
        SECRET.rewrite("", "short", output)
    with pytest.raises(OSError, match="No space"):
        output.close()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a temporary file is left")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_changes_nothing(path, number):
    program = f"""if True:
        import os, pathlib, posixre, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        def replace(match):
            if match.start() > 500_000:
                os.kill(os.getpid(), {int(number)})
            return ""
        path = pathlib.Path(sys.argv[1])
        posixre.compile("pw").rewrite(replace, path, path)
    """
    done = subprocess.run([sys.executable, "-c", program, path], capture_output=True)
    assert done.returncode == -number
    assert path.read_bytes() == LONG_TEXT


FORMS = {
    "UTF-8": str.encode,
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encode", [str, str.encode])
def test_only_the_matches_change(path, form, end, encode):
    rest = "é😀\n\r\n\ra {}\r\n" * 9000 + "no end"
    path.write_bytes(FORMS[form](f"first{end}" + rest.replace("{}", "pw=1")))
    assert posixre.compile(encode("pw=1")).rewrite(encode("€\n"), path, path) == 9000
    assert path.read_bytes() == FORMS[form](f"first{end}" + rest.replace("{}", f"€{end}"))


def test_invalid_bytes_are_kept(path):
    path.write_bytes(b"\xe9 pw=1 \xff\xc3")
    posixre.compile(". pw=1").rewrite("<&>", path, path)
    assert path.read_bytes() == b"<\xe9 pw=1> \xff\xc3"


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
@pytest.mark.parametrize("text", ["", "pw=1\r\nok"])
def test_compression_is_kept(path, packer, text):
    path.write_bytes(packer.compress(text.encode("utf-16")))
    SECRET.rewrite("x", path, path)
    assert packer.decompress(path.read_bytes()) == text.replace("pw=1", "x").encode("utf-16")


def test_a_path_gives_an_open_output_its_text_with_lf(path):
    path.write_bytes("é\r\npw=1\r".encode("utf-16"))
    output = io.StringIO(newline="")
    SECRET.rewrite("x", path, output)
    assert output.getvalue() == "é\nx\n"


def test_an_open_source_gives_a_path_its_encoding(path):
    path.write_bytes("é pw=1".encode("cp1252"))
    with path.open(encoding="cp1252") as source:
        SECRET.rewrite("€", source, path)
    assert path.read_bytes() == "é €".encode("cp1252")
    with path.open(encoding="cp1252") as source, pytest.raises(UnicodeEncodeError):
        posixre.compile("€").rewrite("😀", source, path)
    assert path.read_bytes() == "é €".encode("cp1252")


@pytest.mark.parametrize("repl", ["\udcff", "a\ud800", b"\xff"])
def test_a_replacement_that_the_encoding_cannot_hold_is_refused(path, repl):
    path.write_bytes("a".encode("utf-16"))
    with pytest.raises(ValueError, match="cannot hold"):
        posixre.compile("a" if isinstance(repl, str) else b"a").rewrite(repl, path, path)
    assert path.read_bytes() == "a".encode("utf-16")


def test_bad_outputs_are_refused(path):
    with pytest.raises(IsADirectoryError):
        SECRET.rewrite("", path, path.parent)
    with pytest.raises(FileNotFoundError, match="missing/file"):
        SECRET.rewrite("", path, path.parent / "missing/file")
    with pytest.raises(TypeError, match="open file or an os.PathLike"):
        SECRET.rewrite("", path, str(path))
    with pytest.raises(ValueError, match="is a text and not a file"):
        SECRET.rewrite("", str(path), path)
    with pytest.raises(TypeError, match="binary file"):
        SECRET.rewrite("", path, io.BytesIO())
    with path.open() as output, pytest.raises(io.UnsupportedOperation, match="for writing"):
        SECRET.rewrite("", "text", output)
    with path.open("r+") as output, path.open() as other:
        for source in output, other, path:
            with pytest.raises(ValueError, match="being read"):
                SECRET.rewrite("", source, output)
    with pytest.raises(posixre.PatternError):
        SECRET.rewrite(r"\1", path, path)
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        SECRET.rewrite("", path, path)
    assert path.read_bytes() == LONG_TEXT


def test_a_spooled_file_stays_in_memory():
    with tempfile.SpooledTemporaryFile(mode="w+") as output:
        SECRET.rewrite("x", "pw=1", output)
        assert (output.tell(), output.name) == (1, None)


def test_a_fifo_is_written_to_and_stays(tmp_path):
    fifo, received = tmp_path / "fifo", []
    os.mkfifo(fifo)
    reader = threading.Thread(target=lambda: received.append(fifo.read_text()))
    reader.start()
    SECRET.rewrite("x", "a pw=1", fifo)
    reader.join()
    assert (received, fifo.is_fifo()) == (["a x"], True)


def test_a_pipe_is_given_what_is_settled_at_once():
    program = "import posixre, sys; posixre.compile('b+').rewrite('-', sys.stdin, sys.stdout)"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        process.stdin.write(b"abb\nb")
        assert process.stdout.readline() == b"a-\n"
        assert process.communicate(b"b")[0] == b"-"


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_a_crlf_in_a_replacement_is_written_as_it_is(path, end):
    path.write_bytes(b"pw=1" + end)
    SECRET.rewrite(r"a\r\nb\nc", path, path)
    assert path.read_bytes() == b"a\r\nb" + end + b"c" + end
