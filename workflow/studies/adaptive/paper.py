"""What the paper claims of its energy rule, and its energy theorem."""

from itertools import pairwise
from typing import Any

import numpy as np

from pnpcore.toolkit.results import Floats
from workflow.present import printed_energy
from workflow.present.claims import ROUND_OFF, Claim, Verdict
from workflow.present.results import Result

SWITCHES = (0, 2, 4, 6, 8)  # the start, the voltage's reversals, and the end


def step_count(run: Result) -> int:
    return run.data.sizes["step_time"] - 1


def step_claims(
    paper: dict[str, Any], by_energy: Result, opposite: Result, gaps: Floats
) -> list[Claim]:
    """`gaps` are those to the energy with uniform steps, at each step, as shares of its range."""
    steps, slack = paper["steps"], paper["steps"] * paper["relative_tolerance"]
    taken = by_energy.data.step_size[1:]
    sizes = [  # at each voltage, without the last step, which the run's end may cut short
        taken.where((start < taken.step_time) & (taken.step_time <= end), drop=True)[:-1]
        for start, end in pairwise(SWITCHES)
    ]
    limits = {"shortest": (np.min, "min"), "longest": (np.max, "max")}
    in_energy = {"mean": np.average(gaps, weights=taken), "largest": gaps.max()}
    return [
        Claim(
            "Adaptive steps",
            "The energy rule reaches T = 8 in 877 steps",
            [Verdict("reproduction", "Adaptive steps", steps, step_count(by_energy), slack)],
            "Like charges on both walls, as in the formula and against the text",
            [
                Verdict(
                    "as_printed",
                    "Opposite wall charges: adaptive steps",
                    steps,
                    step_count(opposite),
                    slack,
                )
            ],
        ),
        Claim(
            "Range of the steps",
            "After each change of voltage the step drops to its least and grows to its largest",
            [
                Verdict(
                    "reproduction",
                    f"Energy rule: {which} step at each voltage, largest relative gap to its limit",
                    0,
                    max(abs(float(pick(each)) / paper["step"][limit] - 1) for each in sizes),
                    paper["step_tolerance"],
                )
                for which, (pick, limit) in limits.items()
            ],
        ),
        Claim(
            "Energy with adaptive steps",
            "The energy is almost identical to that with uniform steps",
            [
                Verdict(
                    "reproduction",
                    f"Adaptive against uniform: {which} energy gap over the range",
                    0,
                    gap,
                    paper["energy_tolerance"],
                )
                for which, gap in in_energy.items()
            ],
        ),
    ]


def energy_theorem(run: Result) -> Claim:
    result = run.data
    times = result.time.to_numpy()
    constant = ~np.isin(times[:-1], SWITCHES[1:])  # steps over which the voltage stays put
    corrected = np.diff(result.free_energy)[constant]
    printed = np.diff(
        result.free_energy + printed_energy.wall_term(result, run.labels["lower_sign"])
    )[constant]
    dissipated = printed_energy.dissipation(result)[constant]
    excess = (corrected + dissipated).max(initial=0)
    ratio = -corrected[0] / dissipated[0]
    rise = "Printed wall term, opposite charges: largest energy rise"
    return Claim(
        "Energy theorem",
        "With constant data, each step lowers the energy by its dissipation",
        [
            Verdict(
                "reproduction",
                "Energy theorem: shortfall of the fall in energy",
                0,
                excess,
                ROUND_OFF,
            )
        ],
        "By at least its dissipation, and with half the printed energy of a charged wall",
        [
            Verdict(
                "as_printed", "Energy theorem as an equality: fall over dissipation", 1, ratio, 1e-6
            ),
            Verdict("as_printed", rise, 0, printed.max(initial=0), ROUND_OFF),
        ],
    )
