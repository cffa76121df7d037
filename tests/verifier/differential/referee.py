"""A second opinion on verdicts. It imports nothing from cgtheory.

Formulas are Python expressions, and Python itself evaluates them, in 120-digit numbers.
"""

import re
from fractions import Fraction
from typing import NamedTuple

import mpmath

MP = mpmath.mp.clone()
MP.dps = 120
TINY = MP.mpf(10) ** -45


class Vector(tuple):
    def __add__(self, other):
        return Vector(map(total, zip(self, other, strict=True)))

    def __mul__(self, factor):
        return Vector(a * factor for a in self)

    __rmul__ = __mul__

    def __truediv__(self, divisor):
        return self * (1 / divisor)

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __matmul__(self, other):
        return total([a * b for a, b in zip(self, other, strict=True)])


def total(terms):
    """What cancels to the last digits is a true zero, such as the slope after an exact step."""
    return MP.zero if abs(sum(terms)) < TINY * sum(map(abs, terms)) else sum(terms)


def number(value):
    top, bottom = Fraction(value).as_integer_ratio()
    return MP.mpf(top) / bottom


FUNCTIONS = {name: getattr(MP, name) for name in ("sqrt", "log", "exp", "sin", "cos")}
FUNCTIONS |= {"norm": lambda v: MP.sqrt(v @ v), "number": number}
_LITERAL = re.compile(r"(?<![\w.])\d+\.?\d*(?:e-?\d+)?")
_compiled = {}


def evaluate(text, names):
    if text not in _compiled:
        source = _LITERAL.sub(lambda m: f"number('{m[0]}')", text.replace("^", "**"))
        _compiled[text] = compile(source, "formula", "eval")
    return eval(_compiled[text], FUNCTIONS, names)


def slack(test, names):
    """By how much `left <= right` holds, relative to the size of its sides. Rounding gives 0."""
    left, op, right = re.fullmatch(r"(.*) (<=|<|==) (.*)", test).groups()
    a, b = evaluate(left, names), evaluate(right, names)
    gap = MP.zero if abs(b - a) <= TINY * (abs(a) + abs(b)) else (b - a) / (abs(a) + abs(b))
    return (-abs(gap) if op == "==" else gap), op


def holds(test, names):
    if " or " in test:
        return any(holds(part, names) for part in test.split(" or "))
    gap, op = slack(test, names)
    return gap > 0 if op == "<" else gap >= 0


class Case(NamedTuple):
    """A method and a claim. `steps` are the tests that a step of the `search` passes."""

    beta: str | None
    direction: str | None
    search: str
    steps: tuple[str, ...]
    restart: str | None
    given: tuple[str, ...]
    claim: str
    premise: str | None

    @property
    def text(self):
        return f"{self.claim} {self.premise}"


def next_state(case, before, alpha, f, g):
    """The names of a claim after a step. d is None where the rule is undefined."""
    state = {name: before[name] for name in before.keys() & {*PARAMETERS, "L", "eta"}}
    state |= {f"{name}_prev": before[name] for name in "fgd"}
    state |= {"f": f, "g": g, "alpha": alpha, "k": before["k"] + 1, "restarted": False}
    state |= {"s": before["d"] * alpha, "y": g - before["g"], "d": None}
    try:
        if case.beta:
            state["beta"] = evaluate(case.beta, state)
        state["d"] = evaluate(case.direction or "-g + d_prev*beta", state)
    except ZeroDivisionError:
        pass
    can_test = case.restart and (state["d"] or "d" not in re.findall(r"\w+", case.restart))
    if can_test and holds(case.restart, state):
        state |= {"d": -g, "restarted": True}
    return state


PARAMETERS = ("delta", "sigma", "rho", "t", "nu")


def goes_on(state):
    return state["d"] is not None and state["g"] @ state["d"] < 0


def is_broken(case, state):
    """Whether the claim speaks of this step, and is false there."""
    used, ended = set(re.findall(r"\w+", case.text)), not any(state["g"])
    if case.claim == "converges":
        return not (ended or goes_on(state))
    if state["k"] == 0 and used & {"g_prev", "d_prev", "f_prev", "alpha", "s", "y", "beta"}:
        return False
    if used & {"d", "beta"} and (ended or state["d"] is None):
        return False
    if "beta" in used and state["restarted"]:
        return False
    try:
        return (not case.premise or holds(case.premise, state)) and not holds(case.claim, state)
    except ZeroDivisionError:
        return False


def admits(case, state):
    if state["d"] is None and "d" in re.findall(r"\w+", " ".join(case.steps)):
        return False
    return state["alpha"] > 0 and all(holds(test, state) for test in case.steps)


def backtracked(case, state, x, at):
    alpha = MP.one
    for _ in range(5000):
        after = next_state(case, state, alpha, *at(x + state["d"] * alpha))
        if admits(case, after):
            return after
        alpha *= state["rho"]
    return None


def first_minimiser(case, state, x, at):
    """Walks along the ray in short steps until the slope turns, then bisects."""

    def falls(alpha):
        return (
            sum(a * b for a, b in zip(at(x + state["d"] * alpha)[1], state["d"], strict=True)) < 0
        )

    low, high = MP.zero, MP.mpf(2) ** -60
    while falls(high):
        low, high = high, high * (2 if high < 1e-4 else MP.mpf("1.02"))
    for _ in range(220):
        middle = (low + high) / 2
        low, high = (middle, high) if falls(middle) else (low, middle)
    return next_state(case, state, high, *at(x + state["d"] * high))


def start(values, f, g):
    return {**values, "f": f, "g": g, "d": -g, "k": 0, "restarted": False}


def replay(case, certificate, constants):
    """None if the certificate's run is admissible and breaks the claim, or else what is wrong."""
    values = {
        name: number(value) for name, value in {**certificate["parameters"], **constants}.items()
    }
    if not all(holds(condition, values) for condition in case.given):
        return "the parameters are not allowed"

    def f_at(x):
        return evaluate(certificate["objective"], {f"x{i + 1}": v for i, v in enumerate(x)})

    def at(x):
        h = MP.mpf(10) ** -55
        shifts = [Vector(h * (i == j) for j in range(len(x))) for i in range(len(x))]
        g = [(f_at(x + shift) - f_at(x - shift)) / (2 * h) for shift in shifts]
        return f_at(x), Vector(entry if abs(entry) > TINY else MP.zero for entry in g)

    x = Vector(map(number, certificate["x0"]))
    state = start(values, *at(x))
    for k in range(certificate["k"]):
        if not goes_on(state):
            return f"the run has ended at k = {k}"
        if case.search in ("exact", "backtracking"):
            state = (first_minimiser if case.search == "exact" else backtracked)(case, state, x, at)
        else:
            alpha = number(certificate["steps"][k])
            state = next_state(case, state, alpha, *at(x + state["d"] * alpha))
        if not admits(case, state):
            return f"step {k} is not admissible"
        x += state["s"]
        if "L" in values and not holds("y@y <= L^2*(s@s)", state):
            return "L is not valid"
        if "eta" in values and not holds("eta*(s@s) <= y@s", state):
            return "eta is not valid"
    return None if is_broken(case, state) else "the claim holds"


def attack(case, random, runs):
    """A step that breaks the claim, if one is found; and the number of steps that were checked."""
    checked = 0
    for run in range(runs):
        needs_function = case.search == "backtracking" or re.search(r"\b(L|eta)\b", case.text)
        states = _on_a_function if needs_function or run % 3 == 0 else _with_free_gradients
        for state in states(case, _allowed_values(case, random), random):
            checked += 1
            if is_broken(case, state):
                return state, checked
            if not goes_on(state) or state["k"] == 6 or MP.norm(state["g"]) < 1e-12:
                break
    return None, checked


def _allowed_values(case, random):
    choices = "1/10000 1/100 1/10 1/4 0.499 1/2 3/5 0.99 1 1.01 2 30"
    while True:
        values = {name: number(random.choice(choices.split())) for name in PARAMETERS}
        if all(holds(condition, values) for condition in case.given):
            return values


def _vector(random, size=1):
    return Vector(MP.mpf(random.gauss(0, size)) for _ in range(3))


def _with_free_gradients(case, values, random):
    """Some smooth f has any values and gradients at distinct points, so they are drawn freely."""
    state = start(values, MP.zero, _vector(random))
    while state:
        yield state
        before, d, state = state, state["d"], None
        slope, alpha = before["g"] @ d, MP.mpf(10 ** random.uniform(-1.5, 1.5))
        for _ in range(20):
            g = _vector(random, float(MP.norm(before["g"])) * 10 ** random.uniform(-1.5, 1))
            sigma = values["sigma"]
            ratio = random.choice(
                [sigma, -sigma, 0, sigma * random.uniform(-1, 1), random.uniform(-3, 3)]
            )
            g += d * ((ratio * slope * (case.search != "exact") - g @ d) / (d @ d))
            fall = random.choice(
                [values["delta"], 1 - values["delta"], MP.mpf(random.uniform(-1, 2))]
            )
            after = next_state(case, before, alpha, before["f"] + fall * alpha * slope, g)
            if admits(case, after):
                state = after
                break


def _on_a_function(case, values, random):
    """Σ aᵢxᵢ²/2 + bᵢ cos xᵢ, whose curvatures lie within aᵢ ± bᵢ."""
    a = [MP.mpf(10 ** random.uniform(-1, 1)) for _ in range(3)]
    ripple = 0 if case.search == "exact" else random.choice([0, 0.9 if "eta" in case.text else 3])
    b = [entry * ripple * random.random() for entry in a]

    def at(x):
        terms = list(zip(a, b, x, strict=True))
        f = sum(p * v**2 / 2 + q * MP.cos(v) for p, q, v in terms)
        return f, Vector(p * v - q * MP.sin(v) for p, q, v in terms)

    bounds = {"L": max(map(sum, zip(a, b, strict=True)))}
    bounds["eta"] = min(p - q for p, q in zip(a, b, strict=True))
    x = _vector(random, 2)
    state = start(values | bounds, *at(x))
    while state:
        yield state
        d = state["d"]
        best = -(state["g"] @ d) / sum(p * v**2 for p, v in zip(a, d, strict=True))
        if case.search == "backtracking":
            state = backtracked(case, state, x, at)
        else:
            spreads = (0,) if case.search == "exact" else (1, 1, 0.3, 0.3, 0.1, 0.1, 0.01, 0.001, 0)
            alphas = (best * 10 ** random.uniform(-spread, spread) for spread in spreads)
            tried = (next_state(case, state, alpha, *at(x + d * alpha)) for alpha in alphas)
            state = next((after for after in tried if admits(case, after)), None)
        x += state["s"] if state else x
