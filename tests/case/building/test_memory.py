import subprocess
import sys

import psutil
import pytest

from pnpcore.case import memory_limit
from pnpcore.case.building import memory
from tests.case.cells import axis, cell, refusal

V1, V2 = "5:cpu:/other\n4:memory,hugetlb:/slurm/job/step\n0::/\n", "0::/slurm/job/step\n"
LARGE = cell(grid=dict.fromkeys("xy", axis(cells=1500)))


@pytest.fixture
def groups(tmp_path, monkeypatch):
    def lay_out(membership, files):
        for name, text in (files | {"membership": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n".replace("\n\n", "\n"))

    monkeypatch.setattr(memory, "_granted", memory._granted.__wrapped__)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    return lay_out


@pytest.mark.parametrize("limited", ["slurm/job/step", "slurm/job", "."])
@pytest.mark.parametrize(
    ("membership", "file", "unlimited"),
    [(V1, "memory/{}/memory.limit_in_bytes", 2**63 - 4096), (V2, "{}/memory.max", "max")],
    ids=["v1", "v2"],
)
def test_the_lowest_limit_on_the_way_up_counts(groups, membership, file, unlimited, limited):
    limits = {"slurm/job/step": unlimited, "slurm": 6 * 10**8, "other": 1, limited: 5 * 10**8}
    groups(membership, {file.format(group): limit for group, limit in limits.items()})
    assert memory_limit() == 5 * 10**8
    assert "this job or container is limited to 0.5 GB" in refusal(LARGE)


@pytest.mark.usefixtures("groups")
def test_without_control_groups_the_machine_counts():
    assert memory_limit() == psutil.virtual_memory().total


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
def test_ulimit_counts():
    script = f"""
import psutil, resource
from pnpcore.case import load_case
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**8,) * 2)
load_case({LARGE})
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "`ulimit -v` leaves 0." in done.stderr
