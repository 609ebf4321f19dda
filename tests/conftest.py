import pytest

from pnpcore.linear import threads, vectors


@pytest.fixture
def small_pieces(monkeypatch):
    """So that a small grid is cut up and shared as a large one is."""
    for module in ("threads", "vectors", "stencil"):
        monkeypatch.setattr(f"pnpcore.linear.{module}.FEWEST_TO_SHARE", 600)
    monkeypatch.setattr(vectors, "_WORTH_A_KERNEL", 300)
    monkeypatch.setattr(threads, "PIECE", 300)
    for module in (threads, vectors):
        monkeypatch.setattr(module, "GRAIN", 16)
    monkeypatch.setattr(threads, "_SLICE", 200)
