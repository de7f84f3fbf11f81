"""A web server's log: parsed with match, rewritten with gsub, and cut with split."""

import posixre

LOG = """\
192.0.2.7 [2026-12-01 09:15:02] "GET /index.html" 200 tags=home; news ,café
198.51.100.23 [2026-12-01 09:15:09] "POST /login" 401 tags=auth,retry
"""

LINE = posixre.compile(r'([0-9.]+) \[([^]]+)] "([A-Z]+) ([^"]+)" ([0-9]{3}) tags=(.*)')
DATE = posixre.compile("([0-9]{4})-([0-9]{2})-([0-9]{2})")
SEPARATOR = posixre.compile(" *[,;] *")

for line in LOG.splitlines():
    if found := LINE.match(line):
        client, time, method, path, status, tags = found.groups()
        when = DATE.gsub(r"\3/\2/\1", time)
        print(when, client, method, path, status, "|".join(SEPARATOR.split(tags)))
