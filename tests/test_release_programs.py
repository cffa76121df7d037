"""Programs that the first release ran, and that new names and checks must not break."""

from abc import abstractmethod

import attrs
import pytest

import cgtheory as cg
from cgtheory.directions import DaiYuan

BOWL = cg.typed_problem("x^2 + 5y^2", [2, 1])


@attrs.frozen
class Wrapper(cg.Direction):
    direction: cg.Direction = attrs.field(factory=DaiYuan)

    def beta(self, step):
        return self.direction.beta(step)


class WithHelper(cg.Direction):
    def direction(self, step):
        return step.d_prev

    def beta(self, step):
        return (step.g @ step.g) / (self.direction(step) @ step.y)


class WithOtherArguments(DaiYuan):
    def direction(self, step, beta):
        return -step.g + beta * step.d_prev


class WithIndirectHelper(cg.Direction):
    def direction(self, step):
        return step.d_prev

    def denominator(self, step):
        return sum(self.direction(step) @ v for v in (step.g, -step.g_prev))

    def beta(self, step):
        return (step.g @ step.g) / self.denominator(step)


class WithStaticHelper(cg.Direction):
    @staticmethod
    def direction(step):
        return step.d_prev

    def beta(self, step):
        return (step.g @ step.g) / (WithStaticHelper.direction(step) @ step.y)


class WithInheritedHelper(WithHelper):
    def beta(self, step):
        return 1 * super().beta(step)


class WithTrialDirection(DaiYuan):
    def direction(self, step):
        return -step.g + super().beta(step) * step.d_prev

    def beta(self, step):
        return (self.direction(step) @ step.g) / (step.g_prev @ step.d_prev)


class WithParentsHelper(WithHelper):
    def beta(self, step):
        return (step.g @ step.g) / (super().direction(step) @ step.y)


class WithHelperOfItsType(WithStaticHelper):
    def beta(self, step):
        return (step.g @ step.g) / (type(self).direction(step) @ step.y)


def clipped(base):
    class Clipped(base):
        def beta(self, step):
            return max(0, base.beta(self, step))

    return Clipped


def bare_decorator(method):
    return lambda *arguments: method(*arguments)


class WithDecoratedBeta(WithHelper):
    @bare_decorator
    @bare_decorator
    def beta(self, step):
        return (step.g @ step.g) / (self.direction(step) @ step.y)


@pytest.mark.parametrize(
    "rule",
    [
        *(Wrapper, WithHelper, WithOtherArguments, WithIndirectHelper),
        *(WithStaticHelper, WithInheritedHelper, WithTrialDirection),
        *(WithParentsHelper, WithHelperOfItsType, WithDecoratedBeta, clipped(WithHelper)),
    ],
)
def test_a_rule_may_have_its_own_use_for_the_name_direction(rule):
    ours, plain = (
        cg.Solver(direction=kind(), line_search="exact").solve(BOWL, exact=True)
        for kind in (rule, DaiYuan)
    )
    assert ours.success and ours[1].beta == plain[1].beta
    assert cg.verify(rule(), "beta > 0", examples=1)[0].verdict == "proved"


class Ascent(DaiYuan):
    def direction(self, step):
        return step.g


class AscentWithNamesake(Ascent):
    def beta(self, step):
        return step.slope

    def slope(self, step):
        return step.g @ self.direction(step)


class AscentOverHelper(WithHelper):
    def beta(self, step):
        return 0

    def direction(self, step):
        return step.g


class AscentTwoAboveHelper(AscentOverHelper):
    def beta(self, step):
        return super().beta(step)


def reference(rule):
    return cg.Solver.from_name("dy")


class AscentThatBorrows(Ascent):
    @staticmethod
    def borrow(solver, step):
        return solver.direction.beta(step)

    def beta(self, step):
        return self.borrow(reference(self), step) + reference(self).direction.beta(step)


@pytest.mark.parametrize(
    "rule", [AscentWithNamesake, AscentOverHelper, AscentTwoAboveHelper, AscentThatBorrows]
)
def test_a_direction_is_whole_if_only_unused_code_or_another_object_reads_that_name(rule):
    assert cg.verify(rule(), "g@d < 0", examples=1)[0].verdict == "refuted"


def test_a_direction_that_calls_its_own_beta_is_still_the_whole_direction():
    class Halved(cg.Direction):
        def beta(self, step):
            return 0

        def direction(self, step):
            return -step.g / 2 + self.beta(step) * step.d_prev

    second = cg.Solver(direction=Halved()).solve(BOWL)[1]
    assert list(second.d) == list(-second.g / 2)


def test_a_family_of_rules_may_have_abstract_methods():
    class Family(DaiYuan):
        @abstractmethod
        def numerator(self, step): ...

    with pytest.raises(TypeError, match="numerator"):
        Family()


@pytest.mark.parametrize("part", [cg.Restart, cg.linesearch.Condition, cg.linesearch.Backtracking])
def test_a_mixin_hears_of_each_subclass(part):
    labels = []

    class Listed:
        def __init_subclass__(cls, label):
            labels.append(label)

    class Mine(part, Listed, label="mine"):
        pass

    assert labels == ["mine"]


def test_a_claim_may_have_a_constructor_of_its_own():
    class Descent(cg.Claim):
        def __init__(self, c):
            super().__init__(inequality=f"g@d <= -{c}*(g@g)")

    claims = [Descent(0.1), Descent(2)]
    proved, refuted = cg.verify("dy", claims, examples=5).outcomes
    assert (proved.verdict, refuted.verdict) == ("proved", "refuted")
    assert proved.claim is claims[0] and claims[1].id == "custom"
    assert cg.replay(refuted.certificate).confirmed


def test_an_f_may_fail_in_any_way_on_the_column_that_it_is_never_given():
    result = cg.minimize(lambda x: sum(v**2 for v in x if v.hex()), [[2], [1]])
    assert result.x == pytest.approx([0, 0], abs=1e-5)


def test_a_direction_is_whole_though_its_beta_reads_that_name_elsewhere():
    class Halved(cg.Direction):
        def beta(self, step):
            return 0 * cg.Solver.from_name("fr").direction.beta(step)

        def direction(self, step):
            return -step.g / 2 + self.beta(step) * step.d_prev

    second = cg.Solver(direction=Halved()).solve(BOWL)[1]
    assert list(second.d) == list(-second.g / 2)


def test_a_solver_that_estimates_the_lipschitz_constant_is_judged_with_its_estimate():
    (estimated,) = cg.verify(cg.Solver.from_name("prp-an1"), "g@d < 0").outcomes
    assert estimated.verdict == "refuted" and "L estimated" in estimated.hypotheses
    assert cg.replay(estimated.certificate).confirmed


@pytest.mark.parametrize(
    ("method", "words"),
    [(cg.Solver.from_name("prp-an1"), "L estimated"), ("prp-an1", "the true L")],
)
def test_a_saved_proof_remembers_whether_the_search_had_the_true_constant(method, words):
    (outcome,) = cg.verify(method, "f <= f_prev", examples=2, explain=True).outcomes
    replayed = cg.replay(outcome.saved_proof)
    assert replayed.confirmed and words in replayed.message and words in outcome.hypotheses


def test_a_direction_that_builds_on_the_usual_one_is_whole():
    inner = cg.Solver.from_name("dy")

    class Uphill(cg.Direction):
        def beta(self, step):
            return inner.direction.beta(step)

        def direction(self, step):
            return -super().direction(step)

    assert cg.verify(Uphill(), "g@d < 0", examples=3)[0].verdict == "refuted"


def test_a_preset_is_sharpened_with_the_true_constant():
    sharp = cg.sharpen("prp-an1")
    assert str(sharp.proved) == "51/100" and "the true L" in sharp.hypotheses
