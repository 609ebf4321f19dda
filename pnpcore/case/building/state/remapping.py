"""Concentrations carried from one grid to another, with their amounts and their charge.

In a cell that is N Debye lengths wide, a relative error e in the charge raises e N^2 kT/e. So a
fixed charge that the ions screen is carried along as one more ion. Where the new cells sample it
differently, the counter-ions are matched to that, and the amounts are then put right again.

Only if the new cells hold so much more or less fixed charge that the double layers cannot make up
for it do amounts change: the counter-ions then follow the fixed charge.
"""

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.state.averaging import average
from pnpcore.case.building.state.fitting import fitted
from pnpcore.case.building.state.pairing import paired_pockets

_NEARLY_NEUTRAL = 0.1  # a cell's net charge, as a share of that of its ions
_MOST_CHANGE = 0.5  # relative, of a concentration or a net charge, to put back an amount
_ROUND_OFF = 1e-14  # relative, of an amount


def remapped(concentration: Floats, old: Regions, new: Regions) -> Floats:
    """(species, x, ...) on the new grid, in the case's units. Both regions are of one case."""
    result = np.zeros((len(concentration), *new.grid.shape))
    for source, target in paired_pockets(old, new):
        result[:, target] = _in_a_pocket(concentration, old, source, new, target)
    return result


def _in_a_pocket(
    concentration: Floats, old: Regions, source: Mask, new: Regions, target: Mask
) -> Floats:
    valence = np.array([ion.valence for ion in new.spec.species.values()])
    old_volume, old_fixed = old.grid.volumes() * source, _fixed_charge(old)
    volume = new.grid.volumes()

    def carried(fields: Floats, valences: Floats) -> Floats:
        means, share = average(fields, valences, source, old.grid, new.grid)
        return fitted(means, valences, share, target, volume)

    if not _is_screened(np.tensordot(valence, concentration, 1), old_fixed, old_volume):
        return carried(concentration, valence)
    with_fixed = np.append(concentration, np.maximum([old_fixed, -old_fixed], 0), axis=0)
    values, (positive, negative) = np.split(carried(with_fixed, np.append(valence, [1, -1])), [-2])
    mobile, fixed = valence @ values, _fixed_charge(new)[target]
    net = mobile + positive - negative
    neutral = abs(net) < _NEARLY_NEUTRAL * (abs(valence) @ values)
    matched = np.where(neutral, _with_charge(values, valence, net - fixed), values)
    return _with_amounts(matched, valence, fixed, volume[target], (values * volume[target]).sum(1))


def _fixed_charge(regions: Regions) -> Floats:
    formula, grid = regions.spec.fixed_charge, regions.grid
    values = regions.sampler.values(formula, grid.points, regions.wet) if formula else 0.0
    return np.broadcast_to(values, grid.shape)


def _is_screened(mobile: Floats, fixed: Floats, volume: Floats) -> bool:
    """Not so if the fixed charge is new in this case: the ions then have yet to follow it."""
    left = (abs(mobile + fixed) * volume)[fixed != 0].sum()
    return bool(left < 0.5 * (abs(fixed) * volume).sum())


def _with_charge(values: Floats, valence: Floats, charge: Floats) -> Floats:
    """Each cell keeps its neutral salt, and gets the counter-ions that give it `charge`."""
    cations, anions = np.maximum(valence, 0) @ values, np.maximum(-valence, 0) @ values
    salt, values = np.minimum(cations, anions), values.copy()
    for sign, present in ((1, cations), (-1, anions)):
        wanted = salt + np.maximum(sign * charge, 0)
        chosen = sign * valence > 0
        values[chosen] = values[chosen] / np.where(present > 0, present, 1) * wanted
    return values


def _with_amounts(
    values: Floats, valence: Floats, fixed: Floats, volume: Floats, amounts: Floats
) -> Floats:
    """Scales species i by 1 + a_i - q_i phi, where phi keeps each neutral cell neutral.

    The a_i solve a small symmetric system. Its modes are applied one by one, since one that moves
    charge is all but singular if there are no double layers to take it.
    """
    charges = valence[:, None] * values
    strength, gross = valence @ charges, abs(charges).sum(axis=0) + abs(fixed)
    imbalance = abs(charges.sum(axis=0) + fixed) / np.where(gross > 0, gross, 1)
    response = (1 - imbalance) * charges / np.where(strength > 0, strength, 1)  # phi = a . response
    present = (values * volume).sum(axis=1)
    scale = np.sqrt(np.where(present > 0, present, 1))
    matrix = np.eye(len(values)) - (charges * volume) @ response.T / np.outer(scale, scale)
    defect = np.where(present > 0, amounts - present, 0) / scale

    factor = np.ones(values.shape)
    eigenvalues, modes = np.linalg.eigh(matrix)
    for eigenvalue, mode in zip(eigenvalues[::-1], modes.T[::-1], strict=True):
        if eigenvalue > 0 and abs(mode @ defect) > _ROUND_OFF * (abs(mode) @ scale):
            a = mode * (mode @ defect / eigenvalue) / scale
            change = a[:, None] - np.outer(valence, a @ response)
            in_layers = abs(a @ charges) / np.where(gross > 0, gross, 1)  # of a cell's net charge
            if max(in_layers.max(), abs(factor + change - 1)[values > 0].max()) < _MOST_CHANGE:
                factor += change
    return values * factor
