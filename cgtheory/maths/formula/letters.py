"""Greek letters, subscripts and superscripts: the one table of each."""

from __future__ import annotations

import re

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "zeta": "ζ",
    "eta": "η", "theta": "θ", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ",
    "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "psi": "ψ", "omega": "ω",
}  # fmt: skip
SPELLED = {letter: name for name, letter in GREEK.items()}
DIGITS, SUBSCRIPTS, SUPERSCRIPTS = "0123456789", "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"


def split_name(name: str) -> tuple[str, str]:
    """The letter and its subscript: mu_raw is (mu, raw), and x12 is (x, 12)."""
    match = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+)|_(.+))", name)
    return (match[1], match[2] or match[3]) if match else (name, "")


def pretty_name(name: str) -> str:
    """A name as it is printed: σ for sigma, c₁ for c1, μ_raw for mu_raw."""
    letter, subscript = split_name(name)
    if subscript.isdigit():
        return GREEK.get(letter, letter) + subscript.translate(str.maketrans(DIGITS, SUBSCRIPTS))
    return GREEK.get(letter, letter) + (f"_{subscript}" if subscript else "")
