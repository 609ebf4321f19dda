import pytest
from scipy import constants

from pnpcore.case.ions import TABLE, Ion, contradicted, read_name

NAMES = {
    1: "Na+, H3O+, NH4+, NH₄⁺, NH₄+, CH3NH3+, Fc+, K+(aq), Na^+, h+, Bu4N+, VO2^+, Na(+)",
    2: "Ca2+, Ca++, Ca²⁺, Ca+2, Ca(2+), Ca^{2+}, M^2+, Hg2^2+, VO 2+",
    3: "Fe3+, Fe+++, [Ru(NH3)6]3+, Ru(NH3)63+",
    -1: "Cl-, Cl\N{MINUS SIGN}, NO3-, NO2-, HCO3-, H2PO4-, PF6-, I3-, A-, e-, Al(OH)4-, O₂⁻",
    -2: "SO4^2-, SO4 2-, SO₄²⁻, SO42-, SO4--, SO4-2, SO4^-2, SO₄2-, Cr2O72-, S2-, A^2-",
    -3: "[Fe(CN)6]3-, Fe(CN)6^3-, Fe(CN)63-, [Fe(CN)₆]³⁻, PO43-",
    None: "O, Na, O2, n+, p-, Mn+, O2-, N3-, H2+, VO2+, FeOH2+, Hg22+, C60-, A2-, A-1, C-1, ion-2",
}


@pytest.mark.parametrize("valence", NAMES)
def test_the_valence_in_a_name(valence):
    found = {name: read_name(name) for name in NAMES[valence].split(", ")}
    assert {name: ion and ion.valence for name, ion in found.items()} == dict.fromkeys(
        found, valence
    )


def test_every_ion_of_the_table_is_found_however_it_is_written():
    for ion in TABLE:
        size, sign = str(abs(ion.valence)).strip("1"), "+-"[ion.valence < 0]
        for name in ("{}{}{}", "{}^{}{}", "[{}]{}{}"):
            assert read_name(name.format(ion.formula, size, sign)) == ion


@pytest.mark.parametrize(
    ("cation", "anion", "conductivity"),  # of the salt, in S cm^2 per mole of charge
    [
        (Ion("K", 1), Ion("Cl", -1), 73.48 + 76.31),
        (Ion("H", 1), Ion("OH", -1), 349.65 + 198),
        (Ion("Cu", 2), Ion("SO4", -2), 53.6 + 80),
        (Ion("La", 3), Ion("Fe(CN)6", -3), 69.7 + 100.9),
    ],
)
def test_the_table_gives_limiting_conductivities(cation, anion, conductivity):
    factor = 1e4 * constants.N_A * constants.e**2 / (constants.k * 298.15)
    total = sum(abs(ion.valence) * TABLE[ion].diffusivity for ion in (cation, anion))
    assert factor * total == pytest.approx(conductivity, rel=1e-3)


def test_only_a_plain_contradiction_counts():
    harmless = [("n+", -1), ("O", 3), ("A-", -2), ("C+", 2), ("cation+", 2), ("O2-", -1)]
    assert [contradicted(*case) for case in harmless] == [None] * len(harmless)
    wrong = [("Cl-", 1), ("Ca2+", 1), ("K+", 0), ("NH4+", 4), ("A-", 1), ("M^2+", 1)]
    assert [contradicted(*case) for case in wrong] == [-1, 2, 1, 1, -1, 2]
