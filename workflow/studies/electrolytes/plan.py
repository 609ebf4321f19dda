"""Sizes, solvation and reactions against independent answers, on default settings."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator

from pnpcore.toolkit.documents import Fault, Section, suggest
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study


def _runs(case: str, settings: dict[str, dict[str, Any]]) -> list[Run]:
    file = Path(__file__).with_name("cases") / f"{case}.yaml"
    return [
        Run(file, parameters, labels={"answer": case, "setting": setting})
        for setting, parameters in settings.items()
    ]


def _biases(*millivolts: int, **others: str) -> dict[str, dict[str, Any]]:
    return {f"{bias} mV": {"bias": f"{bias} mV", **others} for bias in millivolts}


def _charging(packing: float, *thinnesses: float) -> list[Run]:
    settings = {
        f"packing {packing:g}, {thinness:g} Debye lengths": {
            "packing": packing,
            "thinness": thinness,
        }
        for thinness in thinnesses
    }
    return _runs("crowded_charging", settings)


def _fronts(*rates: str) -> list[Run]:
    finite = _runs("front", {rate: {"rate": rate} for rate in rates})
    always = {"reactions.water": {"equation": "H+ + OH- = H2O", "K": "1 / (strength * trace)"}}
    labels = {"answer": "instant_front", "setting": "instant"}
    return [*finite, Run(finite[0].file, changes=always, labels=labels)]


_CURVE = (0, 50, 120, 250, 500)
_MEDIA: dict[str, dict[str, Any]] = {
    "permittivity 40": {},
    "with fixed charge": {"fixed": "-10 mM"},
    "permittivity 2": {"inner": 2, "anion": "0.2 nm"},
}
_MIXTURES: dict[str, dict[str, Any]] = {
    "0.1 M acid": {"base": "0 M"},
    "0.1 M acid and acetate": {},
    "1 mM acid and acetate": {"acid": "1 mM", "base": "1 mM"},
    "0.1 M acetate": {"acid": "0 M"},
    "1e-8 M HCl": {"acid": "0 M", "base": "0 M", "strong": "1e-8 M"},
}
_DIFFUSIVITIES: dict[str, dict[str, Any]] = {
    "carbonate the faster": {},
    "bicarbonate the faster": {"d_bicarbonate": "1.19e-9 m^2/s", "d_carbonate": "0.923e-9 m^2/s"},
}

# Each check's title and runs. With 0.7 nm ions, 0.1 M is a packing of 0.04 and 1.2 M one of 0.5.
CHECKS = {
    "camel": ("Bikerman, two humps", _runs("crowded_layer", _biases(*_CURVE))),
    "bell": ("Bikerman, one hump", _runs("crowded_layer", _biases(*_CURVE, salt="1.2 M"))),
    "unequal": ("Unequal sizes", _runs("unequal_sizes", _biases(-500, -150, -50, 50, 150, 500))),
    "charging": ("Crowded charging", _charging(0.1, 1e6) + _charging(0.5, 1e6)),
    "thicker": ("Charging of thicker layers", _charging(0.1, 10, 100, 1000)),
    "born": ("Born partitioning", _runs("born_partition", _MEDIA)),
    "buffer": ("Buffers", _runs("buffer", _MIXTURES)),
    "front": ("Acid-base front", _fronts("1e3 /M/s", "1e6 /M/s", "1.4e11 /M/s", "1e20 /M/s")),
    "carbonate": ("CO2 boundary layer", _runs("carbonate_layer", _DIFFUSIVITIES)),
}


def _is_known(name: str) -> str:
    if name not in CHECKS:
        raise Fault(f"is no check of this study; {suggest(name, CHECKS)}")
    return name


class Electrolytes(Section):
    only: list[Annotated[str, AfterValidator(_is_known)]]  # all of them, if empty


def solves(settings: Electrolytes) -> dict[str, Solve]:
    runs = [
        Run(run.file, run.parameters, run.changes, run.labels | {"check": name})
        for name, (_, runs) in CHECKS.items()
        if name in (settings.only or CHECKS)
        for run in runs
    ]
    return {"checks": Solve("batch", runs, optional=True)}


STUDY = Study(
    title="8 Real electrolytes",
    settings=Electrolytes,
    solves=solves,
    tables=("electrolyte_errors",),
    figures=("real_electrolytes",),
    sheets=("validation", "targets"),
    figure_data=("electrolyte_curves",),
    reads=("workflow/studies/accuracy/comparison.py",),
)
