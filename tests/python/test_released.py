"""The two promises to programs written against a release: its interface stays, its pickles load.

released.json holds what 0.1.0's own build printed and pickled, and each released-VERSION.json what
that version added. They are never regenerated.
"""

import base64
import inspect
import json
import operator
import pickle
import sys
from pathlib import Path

import pytest

import posixre

RELEASES = [
    json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("released*.json"))
]


def released(kind):
    """The names, or the pairs of a name and its value, of every release."""
    parts = [release[kind] for release in RELEASES]
    return [item for part in parts for item in (part.items() if isinstance(part, dict) else part)]


def find(name):
    return operator.attrgetter(name)(posixre)


def released_signature(text):
    return inspect.signature(eval(f"lambda {text}: None", {"sys": sys}))


def breaks(old, new):
    """Lists the reasons why a call that suits the old signature might not suit the new one."""
    reasons, places = [], list(new.parameters)
    for place, (name, before) in enumerate(old.parameters.items()):
        now = new.parameters.get(name)
        if now is None:
            reasons.append(f"{name} is gone")
            continue
        widened = now.kind == now.POSITIONAL_OR_KEYWORD and before.kind in (
            before.POSITIONAL_ONLY,
            before.KEYWORD_ONLY,
        )
        if now.kind != before.kind and not widened:
            reasons.append(f"{name} is passed in another way")
        if before.kind < before.KEYWORD_ONLY and places.index(name) != place:
            reasons.append(f"{name} has moved")
        if before.default is not before.empty and now.default != before.default:
            reasons.append(f"{name} has another default")
    for name, now in new.parameters.items():
        optional = now.default is not now.empty or now.kind in (now.VAR_POSITIONAL, now.VAR_KEYWORD)
        if name not in old.parameters and not optional:
            reasons.append(f"{name} is required")
    return reasons


@pytest.mark.parametrize(
    ("new", "reasons"),
    [
        ("a, b=1, c=2, *, d=3", []),
        ("a", ["b is gone"]),
        ("a, c=2, b=1", ["b has moved"]),
        ("a, b=2", ["b has another default"]),
        ("a, *, b=1", ["b is passed in another way"]),
        ("a, b=1, *, c", ["c is required"]),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(new, reasons):
    assert breaks(released_signature("a, b=1"), released_signature(new)) == reasons


def test_every_name_is_still_there():
    assert set(released("exported")) <= set(posixre.__all__)
    for name in [*released("exported"), *released("members"), "__version__"]:
        find(name)


@pytest.mark.parametrize(("name", "text"), released("signatures"))
def test_the_same_arguments_are_declared(name, text):
    assert breaks(released_signature(text), inspect.signature(find(name))) == []


@pytest.mark.parametrize(
    ("name", "text"), [pair for pair in released("signatures") if not pair[0].endswith("__init__")]
)
def test_the_same_arguments_are_taken(name, text, tmp_path):
    """A built-in method's signature is only its docstring, so each one is called too."""
    pattern = posixre.compile("(a)")
    owners = {"Match": pattern.match("a"), "PatternSet": posixre.compile_set(["(a)", "n"])}
    (tmp_path / "rules").write_text("a\n")
    values = {"self": owners.get(name.split(".")[0], pattern), "path": tmp_path / "rules"}
    values |= {"patterns": ["a"], "source": "a\nb", "text": "&"}
    values |= {"pattern": "(a)", "string": "banana", "repl": "x", "template": "x", "memo": {}}
    options = {"dialect": "gnu", "locale": "C", "size_limit": 99, "step_limit": 99}
    parameters = released_signature(text).parameters.values()

    def call(last_by_position):
        arguments, keywords = [], {}
        for parameter in parameters:
            value = values.get(parameter.name, parameter.default)
            if parameter.kind == parameter.VAR_KEYWORD:
                keywords |= options
            elif parameter.kind == parameter.VAR_POSITIONAL:
                arguments += [0, 1]
            elif parameter.kind <= last_by_position:
                arguments.append(value)
            else:
                keywords[parameter.name] = value
        result = find(name)(*arguments, **keywords)
        return repr(list(result) if name.endswith(("finditer", "grep")) else result)

    assert call(inspect.Parameter.POSITIONAL_ONLY) == call(inspect.Parameter.POSITIONAL_OR_KEYWORD)


def test_flags_keep_their_values():
    for name, value in released("flags"):
        assert getattr(posixre, name) is posixre.RegexFlag[name]
        assert getattr(posixre, name) == value


def test_exceptions_keep_their_bases():
    assert posixre.error is posixre.PatternError
    assert issubclass(posixre.PatternError, ValueError)
    assert issubclass(posixre.LimitError, posixre.PatternError)
    assert issubclass(posixre.PortabilityWarning, UserWarning)


def state(value):
    if isinstance(value, posixre.error):
        fields = operator.attrgetter("msg", "pattern", "pos", "code", "lineno", "colno")
        return type(value), fields(value)
    return type(value), value.args if isinstance(value, Warning) else value


@pytest.mark.filterwarnings("ignore::posixre.PortabilityWarning")
@pytest.mark.parametrize(("expression", "pickles"), released("pickles"))
def test_stored_pickles_load(expression, pickles):
    for stored in pickles.values():
        posixre.purge()
        loaded = pickle.loads(base64.b64decode(stored))
        posixre.purge()
        assert state(loaded) == state(eval(expression, dict(vars(posixre))))
