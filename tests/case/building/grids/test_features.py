import pytest

from pnpcore.case import load_case
from tests.case.cells import axis, cell, salt

BOX = "max(abs(x - 0.5), abs(y - 0.4)) < 0.123"


def patch(where):
    return {"boundaries": {"pad": {"side": "y_max", "where": where, "potential": 1}}}


@pytest.mark.parametrize("cells", [10, None])
@pytest.mark.parametrize(
    ("changes", "x", "y"),
    [
        ({"species": salt("1 + (x > 0.31)", diffusivity="1 + (y > 0.77)")}, [0.31], [0.77]),
        ({"species": salt(f"1 + ({BOX})")}, [0.377, 0.623], [0.277, 0.523]),
        ({"solids": {"box": {"where": BOX, "kappa": 1}}}, [0.377, 0.623], [0.277, 0.523]),
        (patch("0.21 < x < 0.47"), [0.21, 0.47], []),
        (patch("x^2 + y^2 < 1.1089"), [0.33], []),
    ],
    ids=["steps", "a square of salt", "a solid", "a patch", "a patch cut by a circle"],
)
def test_anchors(changes, x, y, cells):
    case = load_case(cell(grid=dict.fromkeys("xy", axis(cells=cells)), **changes))
    for rule, edges, expected in zip(case.axis_rules(), case.problem.edges, (x, y), strict=True):
        assert rule.automatic == (cells is None)
        assert rule.anchors == pytest.approx(expected, abs=1e-12)
        assert cells or all(abs(edges - anchor).min() < 1e-12 for anchor in expected)


def test_a_formula_with_too_many_jumps_hides_no_other():
    source = cell(species=salt("1 + (x > 0.31)"), kappa="2 + sign(sin(1e4 * x))")
    assert load_case(source).axis_rules()[0].anchors == pytest.approx([0.31])
