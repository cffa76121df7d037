"""What a release offered keeps working, and what it saved still opens.

`python tests/test_compatibility.py` adds new names to the pinned interface, and removes none.
"""

import codecs
import inspect
import json
from fractions import Fraction
from pathlib import Path

import pytest
import typer

import cgtheory as cg
from cgtheory.cli import app
from cgtheory.core import registry

FIXTURES = Path(__file__).parent / "fixtures"
PINNED = FIXTURES / "interface.json"
MODULES = [cg, cg.directions, cg.experiments, cg.linesearch, cg.problems, cg.strategies]
# Users get these from the library, so only their members are pinned.
RECEIVED = """
    Certificate Definition Iterate Outcome Probe Profile Ray Report Results Status Step Trace
    Verdict""".split()  # noqa: SIM905
MEMBERS = {
    "Solver": "from_name replace solve iterate parameters direction line_search restart stop name",
    "Problem": "f grad x0 n name lipschitz lower_bound convexity hessian objective",
    "Direction": "beta theta",
    "Restart": "acts",
    "LineSearch": "condition search",
    "Hook": "on_iterate on_trial",
    "Step": "g g_prev d_prev s y alpha f f_prev k n note",
    "Trace": "iterates status message success x f g nit nfev njev scalars_from solver problem",
    "Iterate": " ".join(cg.Iterate._fields),
    "Report": "outcomes refuted ok",
    "Outcome": "id claim method verdict statement hypotheses detail steps_checked steps_failed "
    "margin certificate proof recorded_erratum under_estimate",
    "Certificate": "save load to_dict claim method parameters objective x0 steps k lhs rhs",
    "Condition": "tests",
    "Backtracking": "first_step tests",
    "Ray": "k x f g d slope at previous memory",
    "Probe": "alpha x f g slope",
    "Results": "outcomes interrupted solved",
    "Profile": "within",
    "Definition": "id formula start sizes source doubts",
}


def arguments(function):
    """Each as "name", "name=default" or, after "*", keyword-only."""
    found = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        plain = p.default is None or type(p.default) in (bool, int, float, str)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        found.append("**" * (p.kind is p.VAR_KEYWORD) + p.name + default)
    return found


def python_names():
    found = {}
    for module in MODULES:
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            ours = getattr(value, "__module__", "").startswith("cgtheory")
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            called = ours and callable(value) and name not in RECEIVED and not is_error
            found[path] = arguments(value) if called else []
            for member in MEMBERS.get(name, "").split():
                inner = getattr(value, member)
                found[f"{path}.{member}"] = arguments(inner) if inspect.isroutine(inner) else []
    return found


def command_line_names():
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [flag for p in command.params for flag in p.opts]
    for table in ("METHODS", "CLAIMS", "PAPERS", "RESTARTS", "LINE_SEARCHES"):
        found[table.lower()] = list(getattr(registry, table))
    found["problems"] = [*cg.problems.names(), *cg.problems.variants()]
    return found | {"statuses": list(cg.Status), "verdicts": list(cg.Verdict)}


def still_callable(old, new):
    """Positional arguments keep their places, all keep their defaults, and new ones have one."""
    positional = old[: old.index("*")] if "*" in old else old
    positional = [a for a in positional if not a.startswith("**")]
    new = [name if (name := a.partition("=")[0]) in old else a for a in new]  # It may gain one.
    added = set(new) - set(old) - {"*"}
    kept = new[: len(positional)] == positional and set(old) - {"*"} <= set(new)
    return kept and all("=" in a or a.startswith("**") for a in added)


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("a b=1 * c=2 d=3", True),
        ("a b=1 c=2", True),
        ("a=0 b=1 * c=2", True),
        ("b=1 a * c=2", False),
        ("a * b=1 c=2", False),
        ("a b=2 * c=2", False),
        ("a b=1", False),
        ("a b=1 * c=2 d", False),
    ],
)
def test_what_counts_as_a_break(new, kept):
    assert still_callable(["a", "b=1", "*", "c=2"], new.split()) == kept


def test_every_pinned_call_still_works_and_every_name_is_pinned():
    pinned, now = json.loads(PINNED.read_text())["python"], python_names()
    assert pinned.keys() == now.keys()
    assert [name for name in pinned if not still_callable(pinned[name].split(), now[name])] == []


def test_every_pinned_command_flag_and_id_remains():
    pinned, now = json.loads(PINNED.read_text())["names"], command_line_names()
    assert {kind: set(pinned[kind].split()) for kind in pinned} == {k: set(now[k]) for k in now}


ENCODINGS = {
    "as saved": str.encode,
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
}
LOADERS = {"trace-1.json": cg.load_trace, "certificate-1.json": cg.Certificate.load}


def rewritten(name, change, folder):
    (folder / name).write_bytes(change((FIXTURES / name).read_text("utf-8")))
    return folder / name


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_trace_of_format_1_opens_whole(encoding, tmp_path):
    trace = cg.load_trace(rewritten("trace-1.json", ENCODINGS[encoding], tmp_path))
    assert [iterate.alpha for iterate in trace] == [Fraction(5, 17), Fraction(17, 10), None]
    assert (trace[1].beta, list(trace.x), trace.status) == (Fraction(1, 289), [1, 1], "converged")
    cg.save_trace(trace, tmp_path / "again.json")
    old = json.loads((FIXTURES / "trace-1.json").read_bytes())
    new = json.loads((tmp_path / "again.json").read_bytes())
    assert {key: new[key] for key in old} == old


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_certificate_of_format_1_replays(encoding, tmp_path):
    assert cg.replay(rewritten("certificate-1.json", ENCODINGS[encoding], tmp_path)).confirmed


@pytest.mark.parametrize("name", LOADERS)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace('"format_version": 1', '"format_version": 99'), "newer format"),
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace('"k"', '"q"'), "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
    ],
)
def test_a_damaged_or_newer_file_says_so(name, change, message, tmp_path):
    with pytest.raises(cg.InputError, match=message):
        LOADERS[name](rewritten(name, lambda text: change(text).encode(), tmp_path))


if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text()) if PINNED.exists() else {"python": {}, "names": {}}
    for name, now in python_names().items():
        if still_callable(pinned["python"].setdefault(name, " ".join(now)).split(), now):
            pinned["python"][name] = " ".join(now)
    for kind, now in command_line_names().items():
        before = pinned["names"].get(kind, "").split()
        pinned["names"][kind] = " ".join(dict.fromkeys([*before, *now]))
    PINNED.write_text(json.dumps(pinned, indent=2) + "\n")
