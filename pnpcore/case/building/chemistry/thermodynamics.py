"""Standard potentials that agree with the equilibrium constants, and cycles that allow none."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.constants import AGREEMENT
from pnpcore.case.building.chemistry.reactions import Assembled
from pnpcore.case.building.scales import Scales
from pnpcore.case.report import Key, Report, shorten
from pnpcore.discrete.equilibrium import independent
from pnpcore.discrete.problem import Chemistry, Reaction

_EXACT = 1e-10  # in ln K: less than this is round-off


class _Equilibrium(NamedTuple):
    key: Key
    reaction: Reaction
    log_constant: float  # of an electron transfer, at 0 V; in mid-range if it varies in space
    uniform: bool


class _Cycle(NamedTuple):
    members: list[_Equilibrium]  # the last follows from the others
    mismatch: float  # in its ln K


def chemistry(assembled: list[Assembled], scales: Scales, report: Report) -> Chemistry:
    if not assembled:
        return Chemistry()
    equilibria = [found for item in assembled if (found := _equilibrium(item))]
    cycles = list(_cycles(equilibria))
    redundant = [cycle.members[-1].key for cycle in cycles if _judged_redundant(cycle, report)]
    running = [r for _, r, _ in assembled if r.law or r.forward.any() or r.backward.any()]
    chemical = [found for found in equilibria if not found.reaction.electrons]
    return Chemistry(
        reactions=tuple(reaction for key, reaction, _ in assembled if key not in redundant),
        standard_potential=_standard_potential(
            chemical, len(assembled[0].reaction.reactants), scales
        ),
        dissipative=sum(found.uniform for found in chemical) == len(running)
        and all(cycle.mismatch < _EXACT for cycle in cycles),
    )


def _equilibrium(item: Assembled) -> _Equilibrium | None:
    reaction = item.reaction
    logs = np.log(reaction.forward) - np.log(reaction.backward)
    logs = (logs + reaction.electrons * item.formal_potential)[~np.isnan(logs)]
    if not len(finite := logs[np.isfinite(logs)]):
        return None
    middle = float(finite.min() + finite.max()) / 2
    return _Equilibrium(item.key, reaction, middle, bool(np.ptp(logs) < _EXACT))


def _standard_potential(equilibria: list[_Equilibrium], count: int, scales: Scales) -> Floats:
    """The least in SI, so that the free energy does not depend on the solver's scales."""
    potential = np.zeros(count)
    if equilibria:
        matrix = np.array([found.reaction.stoichiometry for found in equilibria])
        reacting, shift = matrix.any(axis=0), math.log(scales.concentration)
        wanted = -np.array([found.log_constant for found in equilibria])
        wanted -= matrix.sum(axis=1) * (1 + shift)
        potential[reacting] = np.linalg.lstsq(matrix[:, reacting], wanted)[0] + shift
    return potential


def _cycles(equilibria: list[_Equilibrium]) -> Iterator[_Cycle]:
    """Instant reactions go first, so that a cycle of those alone is found as such."""
    ordered = sorted(
        (found for found in equilibria if found.uniform), key=lambda f: not f.reaction.instant
    )
    rows = np.array([[*f.reaction.stoichiometry, f.reaction.electrons] for f in ordered])
    logs = np.array([found.log_constant for found in ordered])
    basis = independent(rows, range(len(ordered)))
    for last in sorted(set(range(len(ordered))) - set(basis)):
        counts = np.linalg.lstsq(rows[basis].T, rows[last])[0]
        members = [ordered[row] for row, n in zip(basis, counts, strict=True) if abs(n) > 1e-9]
        yield _Cycle([*members, ordered[last]], abs(float(counts @ logs[basis] - logs[last])))


def _judged_redundant(cycle: _Cycle, report: Report) -> bool:
    """Reports a mismatch. An instant reaction adds nothing to others that imply it in its place."""
    last = cycle.members[-1]
    at_once = all(
        found.reaction.instant and found.reaction.boundary in (None, last.reaction.boundary)
        for found in cycle.members
    )
    if cycle.mismatch > math.log1p(AGREEMENT):
        names = [shorten(found.reaction.name) for found in cycle.members]
        fault = (
            f"the reactions {', '.join(names[:-1])} and {names[-1]} form a cycle whose constants "
            f"disagree by a factor of {np.exp(cycle.mismatch):.4g}"
        )
        cure = f"make the constant of {names[-1]} follow from the others"
        if at_once:
            report.add(last.key, f"{fault}, so they cannot all hold; remove it, or {cure}")
        else:
            report.warn(f"{fault}, so it turns for ever and the free energy may rise; {cure}")
    return at_once and not last.reaction.electrons
