"""Each run beside its reference: the errors, and the points and the line that a figure shows."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy import constants

from pnpcore.toolkit.results import Floats
from workflow.present.closed_forms import THERMAL_VOLTAGE, debye_length, gouy_chapman
from workflow.studies.accuracy.comparison import Comparison, field, total
from workflow.studies.electrolytes import layers, reactions

Labels = Mapping[str, Any]


class Answer(NamedTuple):
    comparisons: list[Comparison]
    x: Any = ()
    computed: Any = ()
    exact: Callable[[Floats], Any] | None = None  # at any x


def crowded_layer(result: xr.Dataset, p: Labels) -> Answer:
    at_rest = p["epsilon"] * constants.epsilon_0 / debye_length(p["epsilon"], p["salt"])
    packing = 2 * p["size"] ** 3 * constants.N_A * p["salt"]

    def layer(bias: float) -> layers.Layer:
        charge, capacitance = layers.bikerman(bias / THERMAL_VOLTAGE, packing)
        return layers.Layer(at_rest * THERMAL_VOLTAGE * charge, at_rest * capacitance)

    return _double_layer(result, p["bias"], layer)


def unequal_sizes(result: xr.Dataset, p: Labels) -> Answer:
    cation, anion, solvent = (constants.N_A * p[name] for name in ("cation", "anion", "solvent"))
    ions = (2, cation, p["salt"]), (-1, anion, 2 * p["salt"])
    return _double_layer(
        result, p["bias"], lambda v: layers.mixture(v, p["epsilon"], solvent, ions)
    )


def _double_layer(
    result: xr.Dataset, bias: float, layer: Callable[[float], layers.Layer]
) -> Answer:
    impedance = complex(result.impedance_real.item(), result.impedance_imag.item())
    capacitance = (1 / impedance).imag / (2 * np.pi * result.frequency.item())
    exact, estimate = layer(bias), result.impedance_error.item() / abs(impedance)
    found = [_values("capacitance", capacitance, exact.capacitance, estimate)]
    if bias:
        found.append(total(result, "boundary_charge", exact.charge, boundary="x_min"))
    return Answer(found, [bias], [capacitance], np.vectorize(lambda v: layer(v).capacitance))


def crowded_charging(result: xr.Dataset, p: Labels) -> Answer:
    def charge(times: Floats) -> Floats:
        drops = layers.charging_drop(times, p["voltage"], p["packing"])
        return np.array([layers.bikerman(drop, p["packing"]).charge for drop in drops])

    later, unit = result.isel(time=slice(1, None)), 2 / p["thinness"]
    times = p["thinness"] * later.time.to_numpy()
    found = total(later, "boundary_charge", unit * charge(times), boundary="x_min")
    computed = result.boundary_charge.sel(boundary="x_min").sel(
        step_time=result.time, method="nearest"
    )
    return Answer([found], [0, *times], computed.to_numpy() / unit, charge)


def born_partition(result: xr.Dataset, p: Labels) -> Answer:
    radii = p["cation"], p["anion"]
    energies = np.array([layers.born_energy(r, p["inner"], p["outer"]) for r in radii])
    deep, inside = layers.partition(p["salt"], p["fixed"], energies)
    computed = result.concentration.isel(x=0).to_numpy()
    found = [_values("concentrations inside", computed, inside, result.estimated_error)]
    if p["fixed"] or not deep:  # the profile has no closed form, or is flat
        return Answer(found)
    step = layers.interface_potential(deep, p["inner"] * inside[0] / (p["outer"] * p["salt"]))
    deep, step = THERMAL_VOLTAGE * deep, THERMAL_VOLTAGE * step

    def potential(x: Floats) -> Floats:
        within = deep + gouy_chapman(abs(x), step - deep, debye_length(p["inner"], inside[0]))
        beyond = gouy_chapman(abs(x), step, debye_length(p["outer"], p["salt"]))
        return np.where(x < 0, within, beyond)

    x = result.x.to_numpy()
    found.append(field(result, result.potential, potential(x)))
    return Answer(found, x, result.potential.to_numpy(), potential)


def buffer(result: xr.Dataset, p: Labels) -> Answer:
    exact = reactions.protons(p["acid"], p["base"], p["strong"], p["pKa"])
    return Answer([field(result, _of(result, "H+").rename("concentration of H+"), exact)])


def front(result: xr.Dataset, p: Labels) -> Answer:
    exact, x = reactions.acid_at_front(p, p["rate"]), result.x.to_numpy()
    acid = _of(result, "H+").rename("concentration of H+")
    return Answer([field(result, acid, exact(x))], x, acid.to_numpy(), exact)


def instant_front(result: xr.Dataset, p: Labels) -> Answer:
    return front(result, {**p, "rate": np.inf})


def carbonate_layer(result: xr.Dataset, p: Labels) -> Answer:
    exact, x = reactions.carbonate_layer(p), result.x.to_numpy()
    at_wall = result.surface_concentration.sel(boundary="x_min").to_numpy()
    names = result.species.to_numpy()
    profiles = [field(result, _of(result, n), c) for n, c in zip(names, exact(x), strict=True)]
    found = [
        _values("wall concentrations", at_wall, exact(np.zeros(1))[:, 0], result.estimated_error),
        Comparison("profiles", np.concatenate([c.true for c in profiles]), profiles[0].estimated),
    ]
    return Answer(found, x, _ph(_of(result, "OH-").to_numpy()), lambda x: _ph(exact(x)[3]))


def _ph(hydroxide: Floats) -> Floats:
    return np.asarray(-np.log10(1e-3 * reactions.WATER / hydroxide))


def _of(result: xr.Dataset, species: str) -> xr.DataArray:
    return result["concentration"].sel(species=species)


def _values(quantity: str, computed: Any, exact: Any, estimate: float) -> Comparison:
    """Each against its own size."""
    true = np.atleast_1d(np.abs(computed / exact - 1))
    return Comparison(quantity, true, np.full(true.shape, estimate))
