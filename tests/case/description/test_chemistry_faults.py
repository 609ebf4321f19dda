"""Each fault in a reaction, a size or an electrode names its key and its cure."""

import pytest

from tests.case.cells import axis, cell, couple, ions, refusal, salt, transfer, water

SPECIES = ions(HA=(0, "1 mM"), H=(1, 0), A=(-1, 0))
DRIVEN = {"potential": None, "current": "1 A/m^2"}


@pytest.mark.parametrize(
    ("reaction", "message"),
    [
        (
            {"equation": "HA = H", "K": 1},
            "equation: the charge does not balance: it is +0 on the left and +1",
        ),
        ({"equation": "Ha = H + A", "K": "1 M"}, "unknown species 'Ha'; did you mean 'HA'?"),
        ({"equation": "H + e- = HA"}, "only an electrode can supply"),
        ({"K": 1e-5}, "in a unit such as M; '1e-05' has no unit"),
        (
            {"forward": "1 /s", "backward": "1 /s"},
            "backward: must be a rate constant of order 2, in a unit such as /M/s",
        ),
        ({"equation": "0 -> HA", "forward": "1 /s"}, "order 0, in a unit such as M/s"),
        (
            {"forward": "1 /s", "backward": "1 /M/s", "K": "2 M"},
            "forward / backward is 0.5 times K",
        ),
        ({"forward": "1 /s"}, "needs two of 'forward', 'backward' and 'K'"),
        ({"forward": "-1 /s", "K": "1 M"}, "must be zero or positive"),
        ({"equation": "HA -> H + A", "forward": "1 /s", "K": "1 M"}, "write = for ->"),
        ({"rate": "1 mM/s", "K": "1 M"}, "cannot go with 'rate'"),
        ({"rate": "conc(HA)"}, "rate: must be a concentration per time"),
        ({"rate": "1 mM/s * conc(HA) / conc(H)"}, "is not finite at the start"),
        ({"K": "conc(H)"}, "cannot depend on conc(H)"),
        ({"K": "1 M", "alpha": 0.5}, "applies only to an electron transfer"),
    ],
)
def test_a_bulk_reaction(reaction, message):
    found = refusal(
        water(species=SPECIES, reactions={"acid": {"equation": "HA = H + A"} | reaction})
    )
    assert message in found
    assert found.startswith("reactions.acid")
    assert "\n" not in found


def reacting(**keys):
    return {"reactions": {"r": keys}}


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        ({"potential": None}, "transfers electrons, but this wall is no electrode"),
        (reacting(equation="O + e- = R"), "formal_potential: is missing"),
        (reacting(**transfer("O + e- -> R")), "rate_constant: is missing"),
        (reacting(**transfer("O + 2 e- = R")), "the charge does not balance"),
        (reacting(**transfer(forward="1 cm/s")), "does not apply to an electron transfer"),
        (reacting(**transfer(rate_constant="1 /s")), "in a unit such as cm/s"),
        (reacting(**transfer(alpha=2)), "alpha: must be less than or equal to 1"),
        (reacting(equation="R -> 0", forward="1 /s"), "on a wall, in a unit such as cm/s"),
        ({"resistance": "5 ohm"}, "without an 'area', in a unit such as ohm cm^2"),
        (DRIVEN | {"current": "1 uA"}, "without an 'area', in a unit such as mA/cm^2"),
        (DRIVEN | {"current": "1 A/m^2 * x / 1 mm"}, "cannot depend on x"),
        (DRIVEN | {"resistance": "1 ohm m^2"}, "resistance: needs a 'potential'"),
        (DRIVEN | {"reactions": None, "stern": "1 F/m^2"}, "cannot flow in a steady state"),
        ({"current": 0}, "cannot go with 'potential'"),
        ({"cpe_exponent": 0.9}, "needs a 'stern'"),
        ({"flux": {"r": 0}}, "unknown species; did you mean 'R'?"),
        ({"flux": {"R": 0}, "reservoir": True}, "is held by the reservoir"),
    ],
)
def test_an_electrode(wall, message):
    found = refusal(couple(x_min=wall))
    assert message in found
    assert found.startswith("boundaries.x_min.")


def currents(left, right, **more):
    return cell(
        boundaries={"x_min": {"current": left}, "x_max": right}, transient={"end": 1}, **more
    )


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (currents(1, {"current": "-(t < 0.7)"}), "must sum to zero, but they do not at t ="),
        (
            currents(1, {"current": -1}, species={"ion": salt()["cation"]}),
            "the cell must be neutral",
        ),
        (currents(1, {"potential": 0}, electrostatics="supported"), "cannot flow under"),
        (
            couple(x_min=DRIVEN, electrostatics="electroneutral")
            | {
                "boundaries": {
                    "x_min": reacting(**transfer()) | {"current": "1 A/m^2"},
                    "x_max": {"potential": 0},
                }
            },
            "give x_max a 'reservoir'",
        ),
        (
            couple(x_min={"resistance": "1 ohm cm^2"}, area="1 cm^2"),
            "whole cell, in a unit such as ohm;",
        ),
        (couple(electrostatics="poisson"), "needs one of the keys kappa, permittivity"),
        (couple(electrostatics="neutral"), "did you mean 'electroneutral'?"),
        (
            cell(electrostatics="electroneutral", species={"A": {"valence": 0, "initial": 1}}),
            "needs ions",
        ),
        (cell(species=salt(volume=0.6)), "the start is overpacked: the species fill 1.2 times"),
        (
            cell(
                species=salt(volume=0.1),
                boundaries={"x_min": {"potential": 0, "reservoir": {"anion": 11}}},
            ),
            "reservoir: is overpacked",
        ),
        (
            cell(species=salt(volume=0.1) | {"big": {"valence": 0, "initial": 0, "volume": 1}}),
            "need a 'solvent_volume'",
        ),
        (
            couple(
                species={n: ion | {"born_radius": "1 nm"} for n, ion in couple()["species"].items()}
            ),
            "needs the case's 'permittivity'",
        ),
        (
            cell(species=salt(diffusivity=0), boundaries={"x_min": {"flux": {"anion": 1}}}),
            "anion cannot reach or leave",
        ),
        (cell(electrostatics="electroneutral", species=salt(0)), "none at the start"),
        (cell(depth=2), "does not apply to a 1D planar cell; write 'area'"),
        (cell(area=2, grid={"x": axis(), "y": axis()}), "write 'depth'"),
        (cell(area="abs(x - 0.5)"), "area: may be zero only at an end"),
        (cell(area="x - 0.5"), "area: must be zero or positive"),
        (cell(area="x^2"), "x_min: lies at an 'area' of 0"),
    ],
)
def test_a_cell(case, message):
    found = refusal(case)
    assert message in found
