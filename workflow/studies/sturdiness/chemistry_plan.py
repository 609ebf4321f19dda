"""The maps over packing, Born energy, reaction rates and electrode kinetics."""

from collections.abc import Iterator
from itertools import product
from typing import Annotated, Any

from pydantic import Field

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run
from workflow.schemas.values import Distinct, Positive, Several

Grids = Distinct[Annotated[tuple[Several, ...], Field(min_length=1, max_length=2)]]

_LEVELS = ("supported", "electroneutral", "poisson")


class Chemistry(Section):
    grids: Grids
    step_sizes: Distinct[Positive]
    voltages: Distinct[Positive]
    packings: Distinct[Annotated[Positive, Field(lt=1)]]
    born_steps: Distinct[Positive]
    rates: Distinct[Positive]
    overpotentials: Distinct[Positive]
    rate_constants: Distinct[Positive]


def grid_name(grid: tuple[int, ...]) -> str:
    return f"{len(grid)}D, {' x '.join(map(str, grid))}"


def chemistry_runs(settings: Chemistry, steps: int) -> list[Run]:
    """Each is labelled with its `map` and `variant`, and with its `row` and `column` in that."""
    cells = max(grid[0] for grid in settings.grids)
    return [*_closed_cells(settings, steps), *_electrodes(settings, steps, cells)]


def _closed_cells(settings: Chemistry, steps: int) -> Iterator[Run]:
    born = {"step": settings.born_steps, "voltage": settings.voltages}
    maps: list[tuple[str, str, dict[str, Any], dict[str, list[float]]]] = [
        ("crowding", "", {}, {"packing": settings.packings, "voltage": settings.voltages}),
        ("solvation", ", newton", {"scheme": "newton"}, born),
        ("solvation", ", coupled", {"scheme": "coupled"}, born),
        ("reactions", "", {}, {"dissociation": settings.rates, "binding": settings.rates}),
    ]
    for (name, variant, fixed, axes), grid, dt in product(
        maps, settings.grids, settings.step_sizes
    ):
        for row, column in product(*axes.values()):
            yield Run(
                f"config/cases/sturdiness/{name}.yaml",
                dict(zip(axes, (row, column), strict=True), n=grid[0], dt=dt, steps=steps) | fixed,
                _second_axis(*grid[1:]) if grid[1:] else {},
                {"map": name, "variant": grid_name(grid) + variant, "row": row, "column": column},
            )


def _second_axis(cells: int) -> dict[str, Any]:
    """As in sudden_2d.yaml, the voltage falls to a third along the electrode."""
    return {
        "grid.y": {"from": 0, "to": 1, "cells": cells, "finest": 0.3 / cells},
        "boundaries.x_max.potential": "voltage * (2 + cos(pi*y)) / 3",
    }


def _electrodes(settings: Chemistry, steps: int, cells: int) -> Iterator[Run]:
    """Each point has a potential step, and a steady state of another couple."""
    signed = [sign * size for sign in (-1, 1) for size in settings.overpotentials]
    analyses: dict[str, dict[str, Any]] = {"step": {"steps": steps}, "steady": {}}
    for level, k0, eta, analysis in product(_LEVELS, settings.rate_constants, signed, analyses):
        parameters = {"overpotential": f"{eta} V", "k0": f"{k0} m/s", "level": level, "n": cells}
        yield Run(
            f"config/cases/sturdiness/transfer_{analysis}.yaml",
            parameters | analyses[analysis],
            labels={"map": "transfer", "variant": level, "row": k0, "column": eta},
        )
