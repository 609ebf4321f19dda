import pytest

from pnpcore.case.description.equations import parse_equation
from pnpcore.case.report import Fault

SPECIES = ("H+", "A-", "HA", "A", "B", "O2", "Fe(CN)6^3-", "Fe(CN)6^4-", "2-PrOH", "CH2=CH2", "1O2")
ACID = ({"HA": 1}, {"H+": 1, "A-": 1}, 0)


@pytest.mark.parametrize("arrow", ["=", "⇌", "<=>", "<->", "->", "→", "-->"])
def test_arrows(arrow):
    found = parse_equation(f"HA {arrow} H+ + A-", SPECIES)
    assert (found.reactants, found.products, found.electrons) == ACID
    assert found.reversible == (arrow not in ("->", "→", "-->"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HA=H⁺ + A⁻", ACID),
        ("HA(aq)  =\u00a0H+ + A\u2212", ACID),
        ("A-->B", ({"A-": 1}, {"B": 1}, 0)),
        ("2H+ + 1/2 O2 + 2e⁻ = H2O", ({"H+": 2, "O2": 0.5}, {}, 2)),
        ("H2O -> 2 H+ + 0.5 O₂ + 2 e-", ({}, {"H+": 2, "O2": 0.5}, -2)),
        ("Fe(CN)6^3- + e- = Fe(CN)₆⁴⁻", ({"Fe(CN)6^3-": 1}, {"Fe(CN)6^4-": 1}, 1)),
        ("A + A + B -> 2 B + Cu(s)", ({"A": 2, "B": 1}, {"B": 2}, 0)),
        ("0 -> 2-PrOH + 3 2-PrOH + 22-PrOH", ({}, {"2-PrOH": 6}, 0)),
        ("CH2=CH2 + 1O2 = 0", ({"CH2=CH2": 1, "1O2": 1}, {}, 0)),
        ("10 A = ½ B", ({"A": 10}, {"B": 0.5}, 0)),
    ],
)
def test_terms(text, expected):
    found = parse_equation(text, SPECIES)
    assert (found.reactants, found.products, found.electrons) == expected


def test_a_declared_species_wins_over_water_and_the_electron():
    found = parse_equation("H2O + e- = CO2(g)", ("H2O", "e-", "CO2(g)"))
    assert (found.species, found.electrons) == (["H2O", "e-", "CO2(g)"], 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A+B = HA", "a plus with a space on each side"),
        ("HA = H+ +A-", "a plus with a space on each side"),
        ("B = A+Cu(s)", "a plus with a space on each side"),
        ("A + = B", "a plus with a space on each side"),
        ("A + B", "has no arrow"),
        ("A = B = HA", "more than one arrow"),
        ("A ->", "write 0 for nothing"),
        ("Ha = A", "unknown species 'Ha'; did you mean 'HA'?"),
        ("A = Zn", "(s), (l) or (g)"),
        ("A + e- = B + 2 e-", "electrons on both sides"),
        ("A = A", "changes no species"),
        ("1/0 A = B", "the coefficient must be above 0"),
    ],
)
def test_each_fault_has_its_cure(text, message):
    with pytest.raises(Fault) as caught:
        parse_equation(text, SPECIES)
    assert message in str(caught.value)
