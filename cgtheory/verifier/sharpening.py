"""The largest provable c in g·d ≤ −c‖g‖², beside the worst that a run attains."""

from __future__ import annotations

from fractions import Fraction

import attrs

from cgtheory.base.errors import InputError
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.standard import DESCENT
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.judge import Judge, Options
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.prover import Prover
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.report import Outcome

# Runs are sought that come this near to the proved constant.
_GAPS = (Fraction(1, 2 * 10**6), Fraction(1, 10**3))
# Bisection tries dozens of false bounds, and z3 may spend half a second on each.
_BAND_SECONDS = 25.0


@attrs.frozen(kw_only=True)
class Sharpness:
    """Bounds on −g·d/‖g‖² over every step of every run.

    `proved` and `upper` are proved bounds from below and above, or None. `attained` is the least
    value seen, in the run of `witness` where that could be certified. If `attained` ≤ 0 there,
    no c > 0 exists.
    """

    method: str
    hypotheses: str
    proved: Fraction | None
    upper: Fraction | None
    attained: float
    caveat: str = ""
    # Where nothing was proved or refuted: what stood in the way.
    detail: str = ""
    witness: Counterexample | None = attrs.field(default=None, repr=False)

    @property
    def none_exists(self) -> bool:
        return self.witness is not None and self.witness.sides.observed <= 0


def sharpen_subject(subject: Subject, options: Options) -> Sharpness:
    """Prove the best constant, then look for a run that comes as near to it as possible."""
    setting = setting_for(DESCENT, subject)
    if setting.unmet:
        raise InputError(f"the method {setting.unmet}")
    band, caveat = proved_band(setting, prover=Prover(setting, _BAND_SECONDS)), ""
    if band.least is None:
        evidence, result = _judged(DESCENT, setting, options)
    else:
        claim = Claim(inequality=f"g@d <= -{band.least}*(g@g)", lemma=band.text())
        evidence, result = _judged(claim, setting, options)
        caveat = result.proof.caveat if result.proof else "wherever β is defined"
    witness, seen = result.counterexample, [evidence]
    for gap in _GAPS if band.least is not None else ():
        if witness is None and band.least is not None:
            evidence, result = _judged(_above(band.least, gap), setting, options)
            witness, seen = result.counterexample, [*seen, evidence]
    if witness is not None:
        attained = float(witness.sides.observed)
    else:
        steps = (t.tightest.run.iterates[-1] for t in seen if t.tightest)
        attained = min((float(-(step.g @ step.d) / step.g_norm2) for step in steps), default=1.0)
    return Sharpness(
        method=setting.solver.name,
        hypotheses=setting.describe(),
        proved=band.least,
        upper=band.most,
        attained=attained,
        caveat=caveat,
        detail=result.detail if band.least is None else "",
        witness=witness,
    )


def _above(c: Fraction, gap: Fraction) -> Claim:
    return Claim(inequality=f"g@d <= -({c} + {float(gap):g})*(g@g)")


def _judged(claim: Claim, setting: Setting, options: Options) -> tuple[Evidence, Outcome]:
    # A run that comes within a millionth of the bound may be long, and is the point of the command.
    patient = attrs.evolve(options, seconds=2 * options.seconds)
    judge = Judge.of(Statement(claim, setting.solver), setting, patient)
    return judge.evidence, judge.decide()
