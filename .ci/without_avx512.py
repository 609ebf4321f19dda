"""Runs a command as on a processor without AVX-512, whose vectors round differently."""

import os
import subprocess
import sys

from llvmlite import binding
from numpy.lib.introspect import opt_func_info

VERIFY = """
import numba, numpy
from numpy.lib.introspect import opt_func_info

used = {loop["current"] for loops in opt_func_info().values() for loop in loops.values()}
assert not any("AVX512" in name or "X86_V4" in name for name in used), f"NumPy uses {used}"
double = numba.njit(lambda x: 2 * x)
double(numpy.ones(99))
features = double.targetctx.codegen().magic_tuple()[2]
assert "+avx512" not in features, f"Numba uses {features}"
assert "zmm" not in double.inspect_asm(double.signatures[0]), "Numba uses AVX-512 registers"
"""


def switches() -> dict[str, str]:
    """None are needed on a processor that lacks it."""
    features = binding.get_host_cpu_features()
    if not features.get("avx512f"):
        return {}
    features.update({name: False for name in features if name.startswith(("avx512", "avx10"))})
    loops = [loop for loops in opt_func_info().values() for loop in loops.values()]
    targets = {name for loop in loops for name in loop["available"].split()}
    return {
        "NPY_DISABLE_CPU_FEATURES": " ".join(t for t in targets if "AVX512" in t or t == "X86_V4"),
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": features.flatten(),
        "OPENBLAS_CORETYPE": "Haswell",
    }


if __name__ == "__main__":
    os.environ.update(switches())
    subprocess.run([sys.executable, "-c", VERIFY], check=True)
    os.execvp(sys.argv[1], sys.argv[1:])
