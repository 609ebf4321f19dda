import numpy as np
import pytest

from pnpcore.case import load_case
from pnpcore.case.text import parse_yaml
from tests.case.cells import cell, couple, refusal, salt, transfer

ISOMERS = {name: {"valence": 0, "initial": 1} for name in "ABC"}


def triangle(closing, **rate):
    constants = {"A = B": 2, "B = C": 3, "A = C": closing}
    reactions = {
        text[0] + text[-1]: {"equation": text, "K": k, **rate} for text, k in constants.items()
    }
    return cell(species=ISOMERS, reactions=reactions)


def test_a_cycle_whose_constants_disagree_gets_a_warning():
    consistent, case = (load_case(triangle(closing, forward=1)) for closing in (6, 60))
    assert consistent.problem.chemistry.dissipative
    assert not consistent.warnings
    assert (
        "AB, BC and AC form a cycle whose constants disagree by a factor of 10," in case.warnings[0]
    )
    assert not case.problem.chemistry.dissipative


def test_a_cycle_of_instant_reactions_loses_its_last_or_is_refused():
    assert [r.name for r in load_case(triangle(6.01)).problem.chemistry.reactions] == ["AB", "BC"]
    assert "reactions.AC: the reactions AB, BC and AC form a cycle" in refusal(triangle(60))


@pytest.mark.parametrize(("constant", "warns"), [("exp(2)", False), (1, True)])
def test_formal_potentials_are_part_of_a_cycle(constant, warns):
    species = {
        name: {"valence": q, "initial": 1} for name, q in zip("ABC", (1, 0, -1), strict=True)
    }
    steps = {"first": transfer("A + e- = B", formal_potential=2), "second": transfer("B + e- = C")}
    case = cell(
        species=species,
        reactions={"exchange": {"equation": "A + C = 2 B", "forward": 1, "K": constant}},
        boundaries={"x_min": {"potential": 0, "reactions": steps}},
    )
    assert any("cycle" in warning for warning in load_case(case).warnings) == warns


@pytest.mark.parametrize(
    "reaction",
    [
        {"equation": "A -> B", "forward": 1},
        {"equation": "A = B", "rate": "conc(A) - conc(B)"},
        {"equation": "A = B", "K": "1 + x"},
        {"equation": "A = B", "forward": 1, "backward": "x < 0.5"},
    ],
)
def test_the_energy_need_not_fall(reaction):
    case = load_case(cell(species=ISOMERS, reactions={"r": reaction}))
    assert not case.problem.chemistry.dissipative


def test_nothing_reacts_in_solids_or_on_dry_faces():
    decay = {"equation": "A -> B", "forward": "1 / (x > 0.2)"}
    solids = {
        "glass": {"where": "x < 0.2", "kappa": 1},
        "metal": {"where": "0.2 < x < 0.4", "potential": 0, "reactions": {"skin": decay}},
    }
    problem = load_case(cell(species=ISOMERS, reactions={"r": decay}, solids=solids)).problem
    bulk, skin = problem.chemistry.reactions
    assert bulk.forward == pytest.approx([0] * 4 + [0.1] * 6)
    cells = problem.walls.cell[problem.walls.boundary == skin.boundary]
    assert dict(zip(cells, skin.forward, strict=True)) == {1: 0, 4: 1}


def test_two_electrodes_may_use_one_name():
    electrode = {"potential": 0, "reactions": {"couple": transfer()}}
    case = load_case(couple(boundaries={"x_min": electrode, "x_max": electrode}))
    assert [r.name for r in case.problem.chemistry.reactions] == ["x_min.couple", "x_max.couple"]


def test_the_share_of_a_faces_resistance_in_its_lower_cell():
    species = salt(energy="x", diffusivity="where(x < 0.1, 1, where(x < 0.4, 6, 0))")
    case = cell(species=species, grid={"x": {"edges": [0, 0.1, 0.4, 1]}})
    assert load_case(case).problem.species.lower_share[0, 0] == pytest.approx([2 / 3, 0.5, 0.5])


def walls(**keys):
    return {"boundaries": {"x_min": keys, "x_max": {"potential": 0, "reservoir": True}}}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"species": salt(volume=0.1)}, "a 'volume' for cation"),
        ({"species": salt(diffusivity="x < 0.5")}, "a 'diffusivity' of zero for cation"),
        ({"reactions": {"r": {"equation": "cation + anion = 0", "K": 1}}}, "the reaction 'r'"),
        ({"electrostatics": "supported"}, "'electrostatics: supported'"),
        (walls(flux={"cation": 1}), "a 'flux' at x_min"),
        (walls(current=0), "a 'current' at x_min"),
        (walls(potential=1, resistance=2), "a 'resistance' at x_min"),
        (
            walls(potential=0, stern=1, cpe_exponent=0.9)
            | {"impedance": {"boundary": "x_min", "frequencies": [1]}},
            "a 'cpe_exponent' at x_min",
        ),
    ],
)
def test_what_needs_the_coupled_method(changes, cause):
    assert load_case(cell(**changes)).solver.method == "coupled"
    for solver in ({"method": "newton"}, {"linear": "bicgstab_ilu"}):
        assert f"a case with {cause}" in refusal(cell(**changes, solver=solver))


def test_a_stored_case_finds_its_method_anew():
    species = salt(volume="v", energy="x", born_radius=1)
    electrode = walls(potential=1, zero_charge_potential=0.5, resistance=0)
    case = load_case(cell(parameters={"v": 0}, species=species, area="1 + x", **electrode))
    assert case.solver.method == "newton"
    assert load_case(parse_yaml(case.as_yaml()), {"v": 0.1}).solver.method == "coupled"


@pytest.mark.parametrize("level", ["poisson", "electroneutral", "supported"])
def test_a_cell_in_which_nothing_moves_loads(level):
    case = couple(permittivity=78, electrostatics=level, boundaries={"x_min": {"potential": 0}})
    for name in ("O", "R", "X")[: 2 if level == "electroneutral" else 3]:
        case["species"][name]["diffusivity"] = 0
    loaded = load_case(case)
    assert np.isfinite(loaded.problem.species.weights).all()
    assert 1e-3 < loaded.scales.time < 1e4
