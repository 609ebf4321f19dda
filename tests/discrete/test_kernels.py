"""Each compiled term against its NumPy form, which a grid uses when it is not `compiled`."""

import numpy as np
import pytest

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation, Response
from pnpcore.settings import SolverSettings
from tests.problems import electrodes, graded, make_problem, uniform

SALTS = {
    "symmetric": {},
    "unequal speeds": {"diffusivity": [1.0, 3.0]},
    "mixed": {"valence": (2, 0, -1), "initial": (1, 1, 2)},
}


def terms(problem, flux, depth, compiled):
    model = Model(problem, SolverSettings(flux=flux))
    vars(model.lattice)["compiled"] = compiled
    rng, drive = np.random.default_rng(0), Drive.at(problem, 0)
    potential, v = depth * rng.normal(size=(2, len(problem.volume)))
    concentration = rng.uniform(size=problem.species.initial.shape)
    concentration[0, 3] = 0
    system = model.transport.system(potential, drive, 7.0)
    state = Linearisation(model.transport, system.rates, concentration)
    response = Response(state, system.inverse, 7.0, boltzmann_shift=False)
    return {
        "forward": system.rates.forward,
        "backward": system.rates.backward,
        "conductance": state.all_conductances(),
        "product": system.matrix @ concentration,
        "charge": model.poisson.ionic_charge(concentration),
        "residual": model.poisson.residual(potential, concentration, v),
        "gain": model.transport.net_gain(system.rates, concentration, drive),
        "energy": free_energy(model, concentration, potential, drive),
        "response": response.concentration(v, 1e-12) if depth < 10 else 0.0,
    }


@pytest.mark.parametrize("flux", ["scharfetter_gummel", "harmonic_mean"])
@pytest.mark.parametrize("salt", SALTS)
@pytest.mark.parametrize("depth", [0.0, 1e-9, 0.7, 500.0])
@pytest.mark.parametrize("across", [[9], [3, 4], [20, 15]])
def test_kernels_match_numpy(flux, salt, depth, across, request):
    if across == [20, 15]:  # which then has the kernels of a large grid
        request.getfixturevalue("small_pieces")
    held = [1, *[None] * (len(SALTS[salt].get("valence", "+-")) - 1)]
    edges = [graded(8, 0.02), *map(uniform, across)]
    problem = make_problem(edges, electrodes(1.0, reservoir=held), fixed_charge=0.3, **SALTS[salt])
    fast, plain = (terms(problem, flux, depth, compiled) for compiled in (True, False))
    for name in ("forward", "backward"):
        np.testing.assert_allclose(fast.pop(name), plain.pop(name), rtol=1e-14)
    for name, values in plain.items():
        rounding = 1e-12 * np.max(np.abs(values), initial=1)
        np.testing.assert_allclose(fast[name], values, 0, rounding, err_msg=name)


@pytest.mark.usefixtures("small_pieces")
def test_the_response_in_pieces_much_smaller_than_a_layer():
    problem = make_problem([uniform(3), uniform(60), uniform(50)], electrodes(1.0))
    fast, plain = (
        terms(problem, "scharfetter_gummel", 0.01, compiled)["response"]
        for compiled in (True, False)
    )
    np.testing.assert_allclose(fast, plain, 0, 1e-9 * np.abs(plain).max())
