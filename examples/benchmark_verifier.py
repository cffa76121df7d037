"""How well the verifier does on planted claims, with and without the prover.

Each family is a sharp bound worked out by hand. Loosened by ε it is true, and tightened by ε it is
false. Run: python examples/benchmark_verifier.py [--seed N]
"""

import argparse
import statistics
import time
from collections import Counter

import cgtheory as cg

POWELL = {"restart": "powell"}
# (method, settings, claim with E for the slack: true for E ≥ 0 and false for E < 0)
FAMILIES = [
    # Reached at the first step.
    ("cd", {"sigma": 0.3}, "g@d <= -(0.7 - E)*(g@g)"),
    ("cd", {}, "g@d >= -(1 + sigma + E)*(g@g)"),
    ("dy", {"sigma": 0.6}, "g@d <= -(1/1.6 - E)*(g@g)"),
    ("dy", {"sigma": 0.5, "line_search": "wolfe"}, "g@d >= -(2 + E)*(g@g)"),
    ("hz", {"line_search": "any"}, "g@d <= -(7/8 - E)*(g@g)"),
    ("dk", {"line_search": "any"}, "g@d <= -(3/4 - E)*(g@g)"),
    ("cd-dy", {}, "g@d <= -(1 - sigma/(1 + sigma*mu) - E)*(g@g)"),
    ("cd-dy-new1", {"sigma": 0.7}, "g@d <= -(0.3 - E)*(g@g)"),
    ("prp+", {}, "beta >= -E"),
    # At the edge of Powell's test as well as of the Wolfe conditions.
    ("hs", {"sigma": 0.2, **POWELL}, "g@d <= -(0.8 - E)*(g@g)"),
    ("ls", {"sigma": 0.5, **POWELL}, "g@d <= -(0.4 - E)*(g@g)"),
    ("ls", {"sigma": 0.25, **POWELL}, "g@d >= -(1.3 + E)*(g@g)"),
    ("cd-dy-new2", {"sigma": 0.6}, "not 0 < mu_raw < 1 or g@d <= -(0.55 - E)*(g@g)"),
    ("cd-dy-new3", {"sigma": 0.8}, "not 0 < mu_raw < 1 or g@d <= -(7/15 - E)*(g@g)"),
    # Approached only over many steps.
    ("fr", {"sigma": 0.1}, "g@d <= -(8/9 - E)*(g@g)"),
    ("fr", {"sigma": 0.25}, "g@d <= -(2/3 - E)*(g@g)"),
    ("fr", {"sigma": 0.4}, "g@d >= -(5/3 + E)*(g@g)"),
    ("prp", {"sigma": 0.25, **POWELL}, "g@d >= -(10/7 + E)*(g@g)"),
    # With the Lipschitz constant.
    ("prp-an1", {}, "g@d <= -(c - E)*(g@g)"),
    ("prp-an2", {"c": 0.6}, "norm(d) <= (1.4 + E)*norm(g)"),
    ("sd", {"sigma": 0.5}, "alpha*L >= 0.5 - E"),
    # Only in a narrow corner of the parameters, or under extreme conditioning.
    ("cd", {}, "sigma > 0.9 - E or g@d <= -0.1*(g@g)"),
    ("cd", {"sigma": 0.3}, "g@g < 1e8*(g_prev@g_prev) or g@d <= -(0.7 - E)*(g@g)"),
    ("wyl", {"line_search": "any"}, "beta*(g_prev@g_prev) <= (2 + E)*(g@g)"),
]
SLACKS = ["0.01", "0.001", "0.0001", "0.00001", "0.000001"]


def planted():
    """(method, settings, claim, truth). Each family comes true and false, at two slacks."""
    for index, (method, settings, claim) in enumerate(FAMILIES):
        for slack in (SLACKS[index % 4], SLACKS[-1]):
            yield method, settings, claim.replace("E", slack), True
            yield method, settings, claim.replace("E", f"(-{slack})"), False


def measure(prove, seed):
    verdicts, seconds = {True: Counter(), False: Counter()}, []
    for method, settings, claim, truth in planted():
        began = time.perf_counter()
        (outcome,) = cg.verify(method, claim, prove=prove, seed=seed, **settings)
        seconds.append(time.perf_counter() - began)
        verdicts[truth][str(outcome.verdict)] += 1
        if outcome.verdict != (("proved" if prove else "held") if truth else "refuted"):
            print(f"  {outcome.verdict}, though {truth}: {method} {settings} {claim}")
    print(f"  true claims:  {dict(verdicts[True])}")
    print(f"  false claims: {dict(verdicts[False])}")
    print(f"  seconds: median {statistics.median(seconds):.2f}, longest {max(seconds):.2f}")
    return not (verdicts[True]["refuted"] or verdicts[False]["proved"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    for prove in (True, False):
        print("With the prover" if prove else "Without the prover")
        if not measure(prove, seed):
            raise SystemExit("A verdict was wrong.")
