import pytest

from pnpcore.linear import threads, vectors


@pytest.fixture
def small_pieces(monkeypatch):
    """So that a small grid is cut up and shared as a large one is."""
    for module in (threads, vectors):
        monkeypatch.setattr(module, "FEWEST_TO_SHARE", 600)
    monkeypatch.setattr(vectors, "_WORTH_A_KERNEL", 300)
    monkeypatch.setattr(vectors, "_RUN", 16)
    monkeypatch.setattr("pnpcore.analyses.histories._LONG", 600)
    monkeypatch.setattr(threads, "PIECE", 300)
    monkeypatch.setattr(threads, "_KERNEL_PIECE", 90)
