"""Sharing one kernel's pass over a range among threads, none of which needs the interpreter for it.

Each thread of a team has a row on a board, where it announces the pass that it leads. A thread with
nothing to do takes pieces of any open pass: first from a share of its own, which its cache may
still hold from the last pass, and then from the others'.
"""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np
from numba.core import types

from pnpcore.arrays import Indices
from pnpcore.linear.calls import atomic_add, atomic_max, atomic_set, call, pack
from pnpcore.linear.jit import kernel
from pnpcore.linear.vector_kernels import modulus_bits

# The places in a row. From `_NEXT` on, it has the next piece of each thread's share.
_OPEN, _GUESTS, _ENTRY, _ARGUMENTS, _LENGTH, _PIECE, _MOST, _FAILED, _NEXT = range(9)

_POLLS = 5000  # a few milliseconds
_yield_the_core: Any = types.ExternalFunction("sched_yield", types.intc())
_body: Any = None  # the kernel of each copy of `_lead`


def new_board(threads: int) -> Indices:
    return np.zeros((threads, _NEXT + threads), np.intp)


@cache
def leader(body: Any) -> Callable[..., float]:
    """`_lead` for this kernel. Numba could not cache it with the kernel as argument or closure."""
    copy = FunctionType(_lead.__code__, globals() | {"_body": body})
    copy.__qualname__ = f"_lead.{body.__module__}.{body.__name__}"
    return kernel()(copy)


def _lead(board: Indices, seat: int, length: int, piece: int, arguments: tuple[Any, ...]) -> float:
    entry, packed = pack(_body, arguments)
    return _share_out(board, seat, length, piece, entry, packed)


@kernel()
def _share_out(
    board: Indices, seat: int, length: int, piece: int, entry: int, packed: int
) -> float:
    row = board[seat]
    row[_ENTRY], row[_ARGUMENTS], row[_LENGTH], row[_PIECE] = entry, packed, length, piece
    row[_MOST] = row[_FAILED] = 0
    for share in range(len(board)):
        row[_NEXT + share] = _first_piece(row, share)
    atomic_set(row, _OPEN, 1)
    _take_pieces(row, seat)
    while atomic_add(row, _GUESTS, 0):
        _yield_the_core()
    if row[_FAILED]:
        raise MemoryError  # which is all that a kernel can raise
    return np.int64(row[_MOST]).view(np.float64)


@kernel()
def stand_by(board: Indices, seat: int, posted: Indices, grace: int) -> None:
    """Joins every pass, until something is `posted` or none has come for a while."""
    polls = 0
    while polls < _POLLS and not posted[0]:
        for other in range(len(board)):
            row = board[other]
            if row[_OPEN]:
                atomic_add(row, _GUESTS, 1)
                if atomic_add(row, _OPEN, 0):  # its leader now waits for this thread
                    _take_pieces(row, seat)
                atomic_add(row, _GUESTS, -1)
                polls = 0
        polls += 1
        _yield_the_core()
    for _ in range(grace):
        _yield_the_core()


@kernel()
def _take_pieces(row: Indices, seat: int) -> None:
    shares, length, piece = len(row) - _NEXT, row[_LENGTH], row[_PIECE]
    for turn in range(shares):
        share = (seat + turn) % shares
        beyond = _first_piece(row, share + 1)
        while True:  # Numba cannot type an assignment in the condition
            index = atomic_add(row, _NEXT + share, 1)
            if index >= beyond:
                break
            start = index * piece
            failed, size = call(row[_ENTRY], row[_ARGUMENTS], start, min(start + piece, length))
            if failed:
                atomic_set(row, _FAILED, 1)
            atomic_max(row, _MOST, modulus_bits(size))
    atomic_set(row, _OPEN, 0)


@kernel()
def _first_piece(row: Indices, share: int) -> int:
    pieces: int = -(-row[_LENGTH] // row[_PIECE])
    return share * pieces // (len(row) - _NEXT)
