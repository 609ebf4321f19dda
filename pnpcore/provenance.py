"""Which code and which packages made a result."""

import hashlib
import platform
from functools import cache
from importlib import metadata
from pathlib import Path

_PACKAGES = ("numpy", "scipy", "numba", "pint", "netCDF4")
_CHANGE_NO_NUMBER = ("cli", "examples", "exporting", "fitting", "plotting", "sweeps")


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"


__version__ = _version("pnpcore")


@cache
def source_digest() -> str:
    """Tells apart two states of the code that carry the same version number."""
    root = Path(__file__).parent
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        if name.partition("/")[0] not in _CHANGE_NO_NUMBER:
            digest.update((name + (root / name).read_text(encoding="utf-8")).encode())
    return digest.hexdigest()[:16]


@cache
def versions() -> dict[str, str]:
    return {
        "pnpcore_version": __version__,
        "pnpcore_source": source_digest(),
        "python_version": platform.python_version(),
        **{f"{package.lower()}_version": _version(package) for package in _PACKAGES},
    }
