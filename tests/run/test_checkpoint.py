import signal
from pathlib import Path

import pytest

import pnpcore
from pnpcore import provenance
from pnpcore.run import checkpoint
from pnpcore.run.on_disk import solve_to_file
from pnpcore.run.signals import Stopped, stop_requests
from tests.running import (
    SPECTRUM,
    assert_same_result,
    assert_same_to_solver_tolerance,
    cell,
    files,
    run,
)

FOLDER = Path("out.nc.checkpoint")


def interrupt(case, beyond=0.4):
    def signal_late(done, _):
        if done >= beyond:
            signal.raise_signal(signal.SIGTERM)

    loaded, output = pnpcore.load_case(case), Path("out.nc")
    with pytest.raises(Stopped):
        solve_to_file(loaded, output, checkpoint_every=1e9, made_by="", on_progress=signal_late)


@pytest.mark.parametrize("beyond", [0, 0.4, 1])
@pytest.mark.parametrize(
    "case", [cell(), cell(steady={}), cell(impedance=SPECTRUM)], ids=["march", "steady", "spectrum"]
)
def test_each_analysis_resumes_from_any_point(case, beyond):
    interrupt(case, beyond)
    assert "resuming from out.nc.checkpoint" in run(case).err
    assert files() == {"out.nc"}
    assert_same_to_solver_tolerance(pnpcore.solve(pnpcore.load_case(case)), "out.nc")


def assert_set_aside(case, reason):
    before = {path.name: path.read_bytes() for path in FOLDER.iterdir()}
    status, _, err = run(case)
    assert status == 0
    assert f"warning: the checkpoint {reason}" in err
    aside = Path("out.nc.checkpoint.set-aside-1")
    assert str(aside) in err
    assert {path.name: path.read_bytes() for path in aside.iterdir()}.items() >= before.items()
    assert_same_result(pnpcore.solve(pnpcore.load_case(case)), "out.nc")


def one_bit_flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("name", ["state.npz", "time.rows", "step_time.rows"])
@pytest.mark.parametrize("harm", [one_bit_flipped, lambda data: data[:-30], lambda _: b""])
def test_a_damaged_checkpoint_is_set_aside(name, harm):
    interrupt(cell())
    (FOLDER / name).write_bytes(harm((FOLDER / name).read_bytes()))
    assert_set_aside(cell(), "is damaged")


def test_so_is_one_from_another_case():
    interrupt(cell())
    assert_set_aside(cell(parameters={"bias": "21 mV", "salt": "1 mM"}), "is from another case")


def test_so_is_one_whose_starting_result_has_changed():
    run(cell(), output="start.nc")
    interrupt(cell(start_from="start.nc"))
    run(cell(), "--set", "bias=5mV", output="start.nc")
    assert_set_aside(cell(start_from="start.nc"), "is from another case")


@pytest.mark.parametrize(
    ("module", "name", "value", "reason"),
    [
        (provenance, "source_digest", lambda: "edited", "is from another version of the solver"),
        (checkpoint, "FORMAT", 3, "has format 3"),
    ],
)
def test_so_is_one_from_other_code(monkeypatch, module, name, value, reason):
    provenance.versions()  # cached now, and so not from the patched code
    with monkeypatch.context() as patch:
        patch.setattr(module, name, value)
        interrupt(cell())
    assert_set_aside(cell(), reason)


def test_only_a_repeated_ctrl_c_cuts_a_step_short():
    with stop_requests() as stop:
        stop.can_wait = True
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    with stop_requests() as stop:
        stop.can_wait = True
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(Stopped):
            signal.raise_signal(signal.SIGINT)
