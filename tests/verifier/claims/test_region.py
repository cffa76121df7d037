"""The region of parameter values, against plain evaluation of its conditions."""

from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from cgtheory.verifier.claims.region import conditions_in, holds, region_of

SIDES = st.sampled_from(["a", "b", "c", "0", "1", "1/2", "a + b", "2*a*c"])
CONDITIONS = st.builds(
    "{} {} {}".format, SIDES, st.sampled_from(["<", "<=", ">", ">=", "=="]), SIDES
)
GRID = [Fraction(i, 2) for i in (-1, 0, 1, 2, 3)]


@settings(max_examples=60)
@given(st.lists(CONDITIONS.filter(lambda text: "==" not in text or "*" not in text), max_size=4))
def test_a_region_holds_just_the_points_that_meet_the_conditions(texts):
    def meets(point):
        return all(eval(text.replace("1/2", "half"), {"half": GRID[2], **point}) for text in texts)

    region = region_of("abc", [part for text in texts for part in conditions_in(text)], {}, {})
    points = [dict(zip("abc", values, strict=True)) for values in product(GRID, repeat=3)]
    if region is None:
        assert not any(map(meets, points))
        return
    assert meets(region.example)
    for point in points:
        in_box = all(
            value in region.box[name] if name in region.box else value == region.example[name]
            for name, value in point.items()
        )
        assert (in_box and all(holds(tie, point) for tie in region.ties)) == meets(point)


def test_a_thin_region_is_found():
    conditions = conditions_in("2 < a^2 < 2.000001 and a > 0")
    assert 2 < region_of("a", conditions, {}, {}).example["a"] ** 2 < Fraction("2.000001")
