"""Saves a trace as JSON, and loads it again without loss. Loading runs no code."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from cgtheory.base.errors import CGTheoryError, InputError
from cgtheory.base.files import StrPath, read_json, to_json, write_file
from cgtheory.core.records import Ending, Iterate, Notes, Point, Status, Trial
from cgtheory.core.runtime.formulas import two_term_direction
from cgtheory.core.trace import Trace
from cgtheory.maths.formula.show import show
from cgtheory.maths.numbers.arithmetic import rounded
from cgtheory.storage.numbers import decode, decode_vector, encode
from cgtheory.storage.setup import LoadedTrace, Setup, setup_of

_VECTORS = ("x", "g", "d", "proposed_d")
_SCALARS = ("f", "g_norm2", "slope", "beta", "theta", "proposed_beta", "alpha")


def save_trace(trace: Trace, path: StrPath) -> None:
    """Write `trace` as JSON. If that fails, an existing file is left whole."""
    write_file(path, to_json(trace_document(trace)))


def load_trace(path: StrPath) -> Trace:
    """A saved trace. In place of `solver` and `problem` it has `setup`, which describes them."""
    document = read_json(path, "trace")
    if "runs" in document:
        raise InputError(f"{path} holds the runs of several methods. Save each one by itself")
    try:
        return _trace(document)
    except KeyError as missing:
        reason = f"it has no {missing}"
    except (ValueError, TypeError, AttributeError, ArithmeticError, CGTheoryError) as error:
        reason = str(error.args[0] if error.args else error)[:200]
    raise InputError(f"{path} is damaged, or is not a trace: {reason}")


def trace_document(trace: Trace) -> dict[str, Any]:
    """The trace as JSON data."""
    exact = trace.arithmetic != "float"
    return {
        **attrs.asdict(setup_of(trace)),
        "arithmetic": trace.arithmetic,
        "status": trace.status.value,
        "message": trace.message,
        "nit": trace.nit,
        "nfev": trace.nfev,
        "njev": trace.njev,
        "scalars_from": trace.scalars_from,
        "iterates": [_saved(iterate, exact) for iterate in trace],
    }


def _saved(iterate: Iterate, exact: bool) -> dict[str, Any]:
    def numbers(named: Any) -> dict[str, Any]:
        return {name: encode(value, exact) for name, value in named.items()}

    ending, best = iterate.ending, iterate.best
    return {
        "k": iterate.k,
        **numbers({name: getattr(iterate, name) for name in _VECTORS + _SCALARS}),
        "restart": iterate.restart,
        "notes": numbers(iterate.notes),
        "trials": [numbers(trial._asdict()) for trial in iterate.trials],
        "nfev": iterate.nfev,
        "njev": iterate.njev,
        "ending": ending and {"status": ending.status.value, "message": ending.message},
        "best": best and numbers(best._asdict()),
    }


def _optional(read: Callable[[Any], Any], saved: Any) -> Any:
    return None if saved is None else read(saved)


def _count(saved: Any) -> int:
    if type(saved) is not int or saved < 0:
        raise ValueError(f"{str(saved)[:40]!r} is not a count")
    return saved


def _text(saved: Any) -> str:
    if not isinstance(saved, str):
        raise ValueError(f"{str(saved)[:40]} is not text")
    return saved


def _ending(saved: dict[str, Any]) -> Ending:
    return Ending(Status(saved["status"]), _text(saved["message"]))


def _point(saved: dict[str, Any]) -> Point:
    x, g = decode_vector(saved["x"]), decode_vector(saved["g"])
    return Point(decode(saved["alpha"]), x, decode(saved["f"]), g)


def _trial(saved: dict[str, Any]) -> Trial:
    f, slope = _optional(decode, saved["f"]), _optional(decode, saved["slope"])
    return Trial(decode(saved["alpha"]), f, slope)


def _iterate(saved: dict[str, Any]) -> Iterate:
    values = {name: _optional(decode_vector, saved[name]) for name in _VECTORS}
    if len({len(vector) for vector in values.values() if vector is not None}) > 1:
        raise ValueError("the vectors of an iterate differ in length")
    values |= {name: _optional(decode, saved[name]) for name in _SCALARS}
    values |= {name: decode(saved[name]) for name in ("f", "g_norm2")}
    values |= {name: _count(saved[name]) for name in ("k", "nfev", "njev")}
    notes = {
        name: _optional(decode_vector if isinstance(value, list) else decode, value)
        for name, value in saved["notes"].items()
    }
    return Iterate(
        **values,
        restart=_optional(_text, saved["restart"]),
        notes=Notes(notes),
        trials=tuple(map(_trial, saved["trials"])),
        ending=_optional(_ending, saved["ending"]),
        best=_optional(_point, saved["best"]),
    )


def _trace(document: dict[str, Any]) -> Trace:
    iterates = tuple(map(_iterate, document["iterates"]))
    first = iterates[0].k if iterates else 0
    if [iterate.k for iterate in iterates] != list(range(first, _count(document["nit"]) + 1)) and (
        iterates or document["nit"]
    ):
        raise ValueError("its iterates do not run, one by one, up to nit")
    if document["arithmetic"] not in ("float", "exact", "rigorous"):
        raise ValueError("its arithmetic is unknown")
    status, message = _ending(document)
    # The first release did not save how β and θ make d, but its iterates show whether θ is used.
    spectral = any(
        iterate.theta is not None and rounded(iterate.theta) != 1 for iterate in iterates
    )
    document.setdefault("direction", f"d = {show(two_term_direction(spectral))}")
    setup: dict[str, Any] = {name: document[name] for name in attrs.fields_dict(Setup)}
    setup["formula"] = tuple(setup["formula"])
    return LoadedTrace(
        iterates=iterates,
        status=status,
        message=message,
        arithmetic=document["arithmetic"],
        scalars_from=_optional(_count, document["scalars_from"]),
        setup=Setup(**setup),
    )
