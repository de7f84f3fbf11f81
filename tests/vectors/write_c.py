"""Writes the vectors as C initialisers, so that the core's tests run wherever the core does.

A vector of Unicode text is written once for each encoding that can hold it.
"""

import sys
from pathlib import Path

import vectors

# Each has its limit, the codec and the prefix of its C literals.
ENCODINGS = {
    "BYTES": (0xFF, "latin-1", ""),
    "UTF8": (0x10FFFF, "utf-8", ""),
    "LATIN1": (0xFF, "latin-1", ""),
    "UCS2": (0xFFFF, None, "u"),
    "UCS4": (0x10FFFF, None, "U"),
}
SEARCH_FLAGS = {"notbol", "noteol"}


def units(string, encoding):
    codec = ENCODINGS[encoding][1]
    return list(string.encode(codec)) if codec else [ord(character) for character in string]


def text(string, encoding):
    codes = units(string, encoding)
    literal = "".join(f"\\x{code:x}" for code in codes)
    return f'{{{ENCODINGS[encoding][2]}"{literal}", {len(codes)}, POSIXRE_{encoding}}}'


def encodings_for(vector):
    if vector["text"] == "bytes":
        return ["BYTES", "UCS2", "UCS4"] if vector["locale"] == "C" else ["BYTES"]
    codes = [ord(character) for key in ("pattern", "subject", "repl") for character in vector[key]]
    if vector["op"] == "gsub" and isinstance(vector["expect"], str):
        codes += map(ord, vector["expect"])
    surrogates = any(0xD800 <= code <= 0xDFFF for code in codes)
    return [
        name
        for name, (limit, _, _) in ENCODINGS.items()
        if name != "BYTES" and max(codes, default=0) <= limit
        if not (surrogates and name == "UTF8")
    ]


def outcome(vector, encoding):
    def offset(key, index):
        return len(units(vector[key][:index], encoding))

    expect = vector["expect"]
    if code := vectors.error_code(vector):
        position = offset("pattern", vector["position"]) if "position" in vector else -1
        return {"status": f"POSIXRE_{code}", "position": position}
    if vector["op"] != "search":
        joined = expect if vector["op"] == "gsub" else "".join(field + "|" for field in expect)
        return {"output": text(joined, encoding)}
    if isinstance(expect, str):
        return {"status": "POSIXRE_OK" if expect == "match" else "POSIXRE_NOMATCH", "partial": 1}
    spans = ", ".join(
        f"{{{offset('subject', span[0])}, {offset('subject', span[1])}}}" if span else "UNSET"
        for span in expect
    )
    return {
        "spans": f"(const posixre_span[]){{{spans}}}",
        "span_count": len(expect),
        "partial": int(vector.get("partial", False)),
    }


def initialiser(vector, encoding):
    def flags(names):
        return " | ".join(["0", *(f"POSIXRE_{name.upper()}" for name in sorted(names))])

    fields = {
        "id": f'"{vector["id"]}"',
        "operation": vector["op"].upper(),
        "flags": flags({vector["syntax"], *vector["flags"]} - SEARCH_FLAGS),
        "search_flags": flags(set(vector["flags"]) & SEARCH_FLAGS),
        "dialect": f"POSIXRE_DIALECT_{vector['dialect'].upper()}",
        "locale": f'"{vector["locale"]}"',
        "source": text(vector["pattern"], encoding),
        "subject": text(vector["subject"], encoding),
        "replacement": text(vector["repl"], encoding),
        "skip": vector["skip"],
        "limit": vector["count"] or "POSIXRE_ALL",
        "message": text(vector.get("message") or vector.get("warning") or "", "BYTES"),
        "warns": {None: -1, False: 0}.get(vector.get("warning"), 1),
    } | outcome(vector, encoding)
    return "{" + ", ".join(f".{name} = {value}" for name, value in fields.items()) + "},\n"


def main(path):
    public = vectors.public()
    source = f"#define PUBLIC_VECTOR_COUNT {len(public)}\n" + "".join(
        initialiser(vector, encoding)
        for vector in vectors.own() + public
        for encoding in encodings_for(vector)
    )
    # Left alone if it is the same, so that make has nothing to rebuild.
    if not path.exists() or path.read_text() != source:
        path.write_text(source)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
