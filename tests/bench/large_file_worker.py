"""JOB WAY PATTERN TEMPLATE [PATH], for large_file.py. With no path it reads a text pipe.

It ends by telling the seconds of the call, and how far its peak memory has grown, in KiB.
"""

import sys
import time
from pathlib import Path

import posixre


def peak():
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def main(job, way, source, template, path=None):
    sys.stdin.reconfigure(encoding="utf-8", errors="surrogateescape")
    output = sys.stdout.buffer
    subject = Path(path) if path else sys.stdin
    subject = subject.read_bytes() if way == "memory" else subject
    before, start = peak(), time.perf_counter()
    pattern = posixre.compile(source if job == "grep" else source.encode())
    if job == "grep":
        for number, line in pattern.grep(subject):
            output.write(f"{number}:{line}\n".encode("utf-8", "surrogateescape"))
    elif job == "count":
        print(pattern.count(subject))
    elif job == "records":
        records = pattern.split(subject) if way == "memory" else pattern.splititer(subject)
        print(sum(map(len, records)))
    elif way == "memory":
        output.write(pattern.gsub(template.encode(), subject))
    else:
        pattern.rewrite(template.encode(), subject, output)
    print(time.perf_counter() - start, peak() - before, file=sys.stderr)


main(*sys.argv[1:])
