"""A sine or cosine transform of even length, as a product of small orthogonal blocks.

The values are paired into half as many complex ones, which go through a mixed-radix Fourier
transform (Makhoul, 1980). Each block works in place, so the waves end up in an order of their own.
The way back is the transposed blocks, last to first.
"""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers

_RADICES = (4, 2, 3, 5)


class Stage(NamedTuple):
    places: Indices  # (block, size): the values that each block mixes
    blocks: Floats  # (block, size, size)

    def transposed(self) -> "Stage":
        return Stage(self.places, self.blocks.swapaxes(1, 2))


class Plan(NamedTuple):
    stages: list[Stage]
    order: Indices  # the wave that each place ends with, counted from the longest


def plan(length: int, sines: bool, shifted: bool) -> Plan | None:
    """Of type IV if `shifted`, or else II. None if the length is odd or has a prime above 5."""
    rest = length
    for radix in _RADICES:
        while rest % radix == 0:
            rest //= radix
    if length % 2 or rest > 1:
        return None
    stages, order = (_type_four if shifted else _type_two)(length)
    if not sines:
        return Plan(stages, order)
    # Sines are the cosines in reverse order, with every other value negated.
    (places, blocks), *others = stages
    first = Stage(places, blocks * (-1.0) ** places[:, np.newaxis])
    return Plan([first, *others], length - 1 - order)


def _type_two(length: int) -> Plan:
    cells, half, order = np.arange(length), length // 2, np.empty(length, np.intp)
    stages, pairs = _fourier(np.concatenate([cells[::2], cells[::-2]]).reshape(-1, 2))
    k = np.arange(half)
    order[pairs] = np.stack([k, np.where(k, length - k, half)], 1)

    # Waves k and length - k come from the pair k and the conjugate of the pair half - k.
    turn, shift = 1j * np.exp(-2j * np.pi * k / length), np.exp(-0.5j * np.pi * k / length) / 2
    own, mirrored = (
        _real((shift * (1 + sign * turn))[:, np.newaxis, np.newaxis]) for sign in (-1, 1)
    )
    mirrored[..., 1] *= -1
    alone, low = k[2 * k % half == 0], k[(k > 0) & (2 * k < half)]  # the first mirror themselves
    single = (own + mirrored)[alone]
    single[0] = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    double = np.block([[own[low], mirrored[low]], [mirrored[-low], own[-low]]])
    last = Stage(pairs[alone], single), Stage(np.hstack([pairs[low], pairs[-low]]), double)
    return Plan([*stages, *last], order)


def _type_four(length: int) -> Plan:
    k, order = np.arange(length // 2), np.empty(length, np.intp)
    given = np.stack([2 * k, length - 1 - 2 * k], 1)
    stages, pairs = _fourier(given)
    order[pairs] = given
    before, after = (
        _real(np.exp(-1j * np.pi * (k + offset) / length)[:, np.newaxis, np.newaxis])
        for offset in (0.25, 0)
    )
    return Plan([Stage(given, before), *stages, Stage(pairs, after)], order)


def _fourier(pairs: Indices) -> tuple[list[Stage], Indices]:
    """From the places of each complex value, the stages and the places of each amplitude."""
    stages, done = [], 1  # the length of the transforms that are complete
    for radix in _RADICES:
        while len(pairs) % (done * radix) == 0:
            parts, term = pairs.reshape(done, radix, -1, 2), np.arange(radix)
            wave = np.arange(done)[:, np.newaxis] + done * term
            done *= radix
            turns = wave[..., np.newaxis] * term % done / done
            blocks = _real(np.exp(-2j * np.pi * turns) / np.sqrt(radix)).repeat(parts.shape[2], 0)
            stages.append(Stage(parts.swapaxes(1, 2).reshape(-1, 2 * radix), blocks))
            pairs = parts.swapaxes(0, 1).reshape(-1, 2)
    return stages, pairs


def _real(matrices: Numbers) -> Floats:
    """What complex matrices do to real and imaginary parts that stand in turn."""
    blocks: Floats = np.kron(matrices.real, np.eye(2)) + np.kron(matrices.imag, [[0, -1], [1, 0]])
    return blocks
