"""The net charge under each sinusoid, and the periodic response against small-signal theory."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present.claims import Claim, Verdict, published, verdicts
from workflow.present.results import Result, read_batch
from workflow.studies.frequency.left_half import left_charge, left_charge_response

_QUANTITIES = ("left", "electrode")
_EMPTY_CAPACITANCE = 0.5  # kappa over the gap; the rest of the electrode's charge is the ions'
_AGREEMENT = 0.01


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    dynamics = read_batch(job.input("dynamics.nc"))
    charges = {run.labels["omega_over_pi"]: left_charge(run.data) for run in dynamics}
    net = pd.DataFrame(_net_charge(k, charges[k]) for k in sorted(charges))
    (small_signal,) = read_batch(job.input("small_signal.nc"))
    response = _response(read_batch(job.input("sinusoids.nc")), small_signal.data)
    claims = _dynamics_claims(net, charges, published(job)["charge_dynamics"])
    return {
        "net_charge": net,
        "response": response,
        "claims": verdicts([*claims, *_response_verdicts(response)]),
    }


def _net_charge(omega_over_pi: float, charge: xr.DataArray) -> dict[str, float]:
    row = {f"at_t={t:g}": float(charge.interp(time=t)) for t in (0.5, 1, 1.5, 3)}
    late = charge.sel(time=slice(2, 3))
    trend = np.polynomial.Polynomial.fit(late.time, late, 4)(late.time.to_numpy())
    return {"omega_over_pi": omega_over_pi, **row, "ripple": np.ptp(late.to_numpy() - trend) / 2}


def _harmonics(run: Result) -> dict[str, complex]:
    """The first Fourier coefficient over the last period, per unit of voltage."""
    time = run.data.time
    electrode = run.data.boundary_charge.sel(boundary="x_max").sel(step_time=time, method="nearest")
    weights = 2 * np.exp(-1j * run.labels["omega"] * time.to_numpy()) / run.labels["amplitude"]
    return {
        "left": np.mean(weights * left_charge(run.data).to_numpy()),
        "electrode": np.mean(weights * electrode.to_numpy()) - _EMPTY_CAPACITANCE,
    }


def _response(runs: list[Result], small_signal: xr.Dataset) -> pd.DataFrame:
    """A row for each amplitude, frequency and quantity, from the run with the most steps."""
    impedance = small_signal.impedance_real + 1j * small_signal.impedance_imag
    pairs: dict[tuple[float, float], list[Result]] = {}
    for run in sorted(runs, key=lambda run: -run.labels["steps_per_period"]):
        pairs.setdefault((run.labels["amplitude"], run.labels["omega"]), []).append(run)
    rows = []
    for (voltage, omega), pair in sorted(pairs.items()):
        fine, coarse = map(_harmonics, pair)
        z = complex(impedance.sel(frequency=omega / (2 * np.pi), method="nearest"))
        linear = {
            "left": complex(left_charge_response(np.array(omega))),
            "electrode": 1 / (1j * omega * z) - _EMPTY_CAPACITANCE,
        }
        rows += [
            {
                "charge": name,
                "voltage": voltage,
                "omega": omega,
                "amplitude": abs(fine[name]),
                "phase": np.angle(fine[name], deg=True),
                "small_signal_amplitude": abs(linear[name]),
                "small_signal_phase": np.angle(linear[name], deg=True),
                "misfit": abs(fine[name] / linear[name] - 1),
                "change_with_half_the_steps": abs(coarse[name] / fine[name] - 1),
            }
            for name in _QUANTITIES
        ]
    return pd.DataFrame(rows).sort_values("charge", ascending=False, kind="stable")


def _dynamics_claims(
    net: pd.DataFrame, charges: dict[float, xr.DataArray], paper: dict[str, Any]
) -> list[Claim]:
    def evidence(what: str, computed: float, tolerance: float) -> list[Verdict]:
        return [Verdict("reproduction", f"Net charge: {what}", 0, computed, tolerance)]

    plateau = net["at_t=1.5"].iloc[0]
    gained = 1 - net["at_t=1"].iloc[0] / plateau
    remaining = net["at_t=3"].abs().max(skipna=False) / plateau
    claims = [
        Claim(
            "Charging",
            "The net charge reaches a plateau by t = 1.5",
            evidence("share gained from t = 1 to 1.5", gained, paper["plateau_tolerance"]),
        ),
        Claim(
            "Discharging",
            "Under a sinusoid it decays to zero by t = 3",
            evidence("share left at t = 3", remaining, paper["left_at_end_tolerance"]),
        ),
    ]
    ripples = net.ripple[net.omega_over_pi > 0].to_numpy()
    if len(ripples) > 1:
        rises = int((~(np.diff(ripples) < 0)).sum())
        rows = evidence("rises of its ripple with frequency", rises, 0)
        claims.append(Claim("Ripple", "Its oscillation shrinks as the frequency grows", rows))
    if {0, 95} <= charges.keys():
        gap = float(abs(charges[95] - charges[0]).max()) / plateau
        what = "gap between 95 pi and no voltage, as a share"
        rows = evidence(what, gap, paper["fastest_like_none_tolerance"])
        claims.append(Claim("High frequency", "A fast sinusoid acts like no voltage", rows))
    return claims


def _response_verdicts(response: pd.DataFrame) -> list[Verdict]:
    weakest = response[response.voltage == response.voltage.min()]
    misfit = weakest.groupby("charge").misfit.max()
    largest = [
        ("validation", "left half's charge against the closed form", misfit["left"]),
        ("validation", "electrode's charge against the impedance", misfit["electrode"]),
        ("targets", "change with half the steps", response.change_with_half_the_steps.max()),
    ]
    return [
        Verdict(sheet, f"Periodic response: {what}", 0, value, _AGREEMENT)
        for sheet, what, value in largest
    ]
