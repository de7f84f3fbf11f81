"""One pattern's grep over a large log in which few lines match, beside GNU grep and ripgrep.

Each contender is a whole process, which prints what grep -n does into a pipe: GNU grep would stop
at the first match if its output were /dev/null. The file is in the page cache.
"""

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

# Each means the same to all three.
PATTERNS = [
    "segfault",
    "Out of memory|Kernel panic|I/O error",
    "session [0-9]+ timed out after [0-9]+ s",
    "^[A-Z][a-z]{2} [ 0-9:]{11} [^ ]+ smartd",
]

# One for each pattern, after each copy of the log.
RARE_LINES = b"""Feb 15 16:23:00 srv kernel: worker[71]: segfault at 0
Feb 15 16:23:01 srv kernel: Out of memory: Killed process 71
Feb 15 16:23:02 srv gateway[9]: session 4021 timed out after 300 s
Feb 15 16:23:03 srv smartd[12]: Device: /dev/sda, opened
"""

# Each ends by telling how far its peak memory has grown since the start, in KiB.
PYTHON = """
import sys, pathlib, posixre
def peak():
    return int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
before = peak()
for number, line in posixre.compile(sys.argv[1]).grep(pathlib.Path(sys.argv[2])):
    sys.stdout.buffer.write(f"{number}:{line}\\n".encode("utf-8", "surrogateescape"))
print(peak() - before, file=sys.stderr)
"""
LUA = """
local posixre = require "posixre"
local function peak() return io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)") end
local before = peak()
for line, number in posixre.compile(arg[1]):grep(assert(io.open(arg[2], "rb"))) do
    io.write(number, ":", line, "\\n")
end
io.stderr:write(peak() - before)
"""
OURS = {"Python": ([sys.executable, "-"], PYTHON), "Lua": (["lua5.4", "-"], LUA)}
PEERS = {"GNU grep": (["grep", "-anE"], ""), "ripgrep": (["rg", "--no-config", "-an"], "")}


def run(command, program):
    """Returns the seconds, a digest of the output, and what went to stderr."""
    start = time.perf_counter()
    done = subprocess.run(
        command,
        input=program.encode(),
        capture_output=True,
        check=True,
        env=os.environ | {"LC_ALL": "C"},  # in which GNU grep is fastest
    )
    seconds = time.perf_counter() - start
    return seconds, (done.stdout.count(b"\n"), zlib.crc32(done.stdout)), done.stderr


def rows_for(pattern, path, languages, peers):
    contenders = {name: OURS[name] for name in languages} | peers
    times, digests, notes = {name: [] for name in contenders}, {}, {}
    for _ in range(ROUNDS):
        for name, (command, program) in contenders.items():
            seconds, digests[name], notes[name] = run([*command, pattern, path], program)
            times[name].append(seconds)
    if len(set(digests.values())) != 1:
        sys.exit(f"{pattern}: the results differ: {digests}")
    for name in languages:
        ratios = [Ratio.of(times[peer], times[name]) for peer in peers]
        yield [
            f"`{pattern}`",
            str(digests[name][0]),
            name,
            *ratios,
            f"{int(notes[name]) / 1024:.1f}",
        ]


def section(folder, languages):
    log = Path(os.environ["POSIXRE_DATA"], "bench/wild/syslog.log").read_bytes() + RARE_LINES
    peers = {name: peer for name, peer in PEERS.items() if shutil.which(peer[0][0])}
    rows = [["pattern", "lines", "from", *peers, "MiB"]]
    path = folder / "large.log"
    try:
        with path.open("wb") as file:
            file.writelines([log] * (FILE_BYTES // len(log) + 1))
            os.fsync(file.fileno())  # lest it be written out while the contenders run
        for pattern in PATTERNS:
            rows += rows_for(pattern, path, [name for name in OURS if name in languages], peers)
    finally:
        path.unlink(missing_ok=True)
    return f"### grep over a 1 GB file\n\n{report.table(rows)}"
