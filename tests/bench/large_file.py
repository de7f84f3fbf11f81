"""grep, rewrite, count and records over a large log, beside GNU grep, ripgrep, GNU sed and gawk.

Each contender is a whole process, whose output goes to a new file, and all must write the same. The
log is in the page cache. Only the call on a text in memory is timed from within, once it has read.
A stream has to read, so it is also set beside that call and a bare read of the file together.
"""

import mmap
import os
import shutil
import subprocess
import sys
import time
import zlib
from pathlib import Path

import report
from measure import Ratio

FILE_BYTES = 10**9
ROUNDS = 3

# One of each follows each copy of the log.
RARE_LINES = b"""Feb 15 16:23:00 srv kernel: worker[71]: segfault at 0
Feb 15 16:23:01 srv kernel: Out of memory: Killed process 71
Feb 15 16:23:02 srv gateway[9]: session 4021 timed out after 300 s
Feb 15 16:23:03 srv smartd[12]: Device: /dev/sda, opened
"""

# The job, a pattern that means the same to all, a template, and the form of the source.
WORK = [
    ("grep", "quagga", "", "file"),
    ("grep", "Out of memory|Kernel panic|I/O error", "", "file"),
    ("grep", "session [0-9]+ timed out after [0-9]+ s", "", "file"),
    ("grep", "^[A-Z][a-z]{2} [ 0-9:]{11} [^ ]+ smartd", "", "file"),
    ("grep", "quagga", "", "pipe"),
    ("grep", "^[A-Z][a-z]{2} [ 0-9:]{11} [^ ]+ smartd", "", "pipe"),
    ("rewrite", "segfault", "crash", "file"),
    ("rewrite", "segfault", "crash", "no line end"),
    ("rewrite", "([0-9]{2}):([0-9]{2}):[0-9]{2}", r"\1h\2", "file"),
    ("rewrite", "srv", "host", "file"),
    ("count", "quagga", "", "file"),
    ("count", "[0-9]+", "", "file"),
    ("count", "segfault.*?smartd", "", "file"),
    ("count", "sshd.*?port", "", "file"),
    ("count", "Feb.*?segfault", "", "file"),
    ("records", "\n", "", "file"),
    ("records", "\n+Feb 15 16:2[0-3]", "", "file"),
    ("records", "smartd[^\n]*\n", "", "file"),
]

WORKERS = {
    "Python": [sys.executable, Path(__file__).with_name("large_file_worker.py")],
    "Lua": ["lua5.4", Path(__file__).with_name("large_file_worker.lua")],
}


def peers_for(job, pattern, template):
    if job == "grep":
        return {"GNU grep": ["grep", "-anE", pattern], "rg": ["rg", "--no-config", "-an", pattern]}
    if job == "rewrite":
        return {"GNU sed": ["sed", "-E", f"s/{pattern}/{template}/g"]}
    if job == "count":
        return {}
    program = "BEGIN { RS = ARGV[1]; ARGV[1] = null } { n += length } END { print n }"
    return {"gawk": ["gawk", program, pattern]}


def digest(path):
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def seconds_to_read(path):
    block = mmap.mmap(-1, 1 << 17)  # aligned, which the kernel fills fastest
    start = time.perf_counter()
    with path.open("rb", buffering=0) as file:
        while file.readinto(block):
            pass
    return time.perf_counter() - start


def run(command, path, is_piped):
    """Returns the seconds, a digest of the output, and the figures that went to stderr."""
    written = path.with_suffix(".out")
    whole = ["sh", "-c", 'cat "$0" | "$@"', path, *command] if is_piped else [*command, path]
    try:
        with written.open("wb") as output:
            start = time.perf_counter()
            done = subprocess.run(
                whole,
                stdout=output,
                stderr=subprocess.PIPE,
                env=os.environ | {"LC_ALL": "C"},  # in which the GNU tools are fastest
            )
            seconds = time.perf_counter() - start
        if done.returncode > 1 or (done.returncode and done.stderr):
            sys.exit(f"{command}: {done.stderr.decode()}")
        return seconds, digest(written), [float(figure) for figure in done.stderr.split()]
    finally:
        written.unlink()


def rows_for(work, path, languages):
    job, pattern, template, form = work
    peers = {name: it for name, it in peers_for(*work[:3]).items() if shutil.which(it[0])}
    ways = ["stream", "memory"] if job != "grep" and form == "file" else ["stream"]
    ours = {
        (name, way): [*WORKERS[name], job, way, pattern, template]
        for name in languages
        for way in ways
    }
    times, calls, memory, digests = {}, {}, {}, {}
    reads = []
    for _ in range(ROUNDS):
        reads.append(seconds_to_read(path))
        for name, command in (ours | peers).items():
            seconds, digests[name], figures = run(command, path, form == "pipe")
            times.setdefault(name, []).append(seconds)
            if figures:
                calls.setdefault(name, []).append(figures[0])
                memory[name] = figures[1]
    if len(set(digests.values())) != 1:
        sys.exit(f"{pattern}: the results differ: {digests}")
    for name in languages:
        stream = name, "stream"
        ratios = [f"{peer} {Ratio.of(times[peer], times[stream]).median:.2f}" for peer in peers]
        in_memory = ["", ""]
        if "memory" in ways:
            alone = calls[name, "memory"]
            with_read = [call + read for call, read in zip(alone, reads, strict=True)]
            in_memory = [Ratio.of(seconds, calls[stream]) for seconds in (alone, with_read)]
        shown = pattern.replace("\n", r"\n")
        row = [job, f"`{shown}`", form, name, ", ".join(ratios), *in_memory]
        yield [*row, f"{min(times[stream]):.2f}", f"{memory[stream] / 1024:.1f}"]


def write_copies(path, text):
    with path.open("wb") as file:
        file.writelines([text] * (FILE_BYTES // len(text) + 1))
        os.fsync(file.fileno())  # lest it be written out while the contenders run


def section(folder, languages):
    log = Path(os.environ["POSIXRE_DATA"], "bench/wild/syslog.log").read_bytes() + RARE_LINES
    peers = ["peers", "in memory", "and a read"]
    rows = [["job", "pattern", "source", "from", *peers, "seconds", "MiB"]]
    lines, one_line = folder / "large.log", folder / "one-line.log"
    try:
        write_copies(lines, log)
        write_copies(one_line, log.replace(b"\n", b" "))
        for work in WORK:
            path = one_line if work[3] == "no line end" else lines
            rows += rows_for(work, path, [name for name in WORKERS if name in languages])
    finally:
        lines.unlink(missing_ok=True)
        one_line.unlink(missing_ok=True)
    return f"### A file of 1 GB\n\n{report.table(rows)}"
