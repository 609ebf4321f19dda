"""Operations for kernels on runs of sixteen numbers, each run one vector to the processor.

Numba vectorises long loops by itself, but not these short ones. Its `intrinsic` lets them be
written out as instructions, for any processor. Arrays are flat and contiguous, and no index is
checked.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, cast

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types

LANES = 16
BLOCK_SIZES = (2, 4, 6, 8, 10)

_PAIR = cast(Any, types.UniTuple)(types.intp, 2)
intrinsic: Callable[[Callable[..., Any]], Callable[..., None]] = extending.intrinsic


class _Array:
    """Emits the instructions that read and write an array."""

    def __init__(self, context: Any, builder: Any, kind: Any, array: Any) -> None:
        self._builder, self._data = builder, context.make_array(kind)(context, builder, array).data
        self._run = ir.VectorType(context.get_value_type(kind.dtype), LANES)

    def number(self, index: Any, beyond: int) -> Any:
        return self._builder.load(self._address(self._builder.add(index, index.type(beyond))))

    def as_run(self, number: Any) -> Any:
        run = self._builder.insert_element(self._run(None), number, cgutils.int32_t(0))
        return _picked(self._builder, run, run, [0] * LANES)

    def load(self, index: Any) -> Any:
        return self._builder.load(self._address(index, self._run), align=4)

    def store(self, index: Any, run: Any) -> None:
        self._builder.store(run, self._address(index, self._run), align=4)

    def _address(self, index: Any, of: Any = None) -> Any:
        address = self._builder.gep(self._data, [index])
        return address if of is None else self._builder.bitcast(address, of.as_pointer())


def _picked(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(cgutils.int32_t, LANES)(lanes))


@intrinsic
def mix(_: Any, x: Any, size: Any, places: Any, place: Any, weights: Any, weight: Any) -> Any:
    """Multiplies `size` runs of `x` by a square matrix, in place.

    The runs begin at `places[place:]`, and the matrix is `weights[weight:]`, by rows.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        values, table, matrix = (
            _Array(context, builder, signature.args[k], arguments[k]) for k in (0, 2, 4)
        )
        wanted, first_place, first_weight = arguments[1::2]
        for count in BLOCK_SIZES:
            with builder.if_then(builder.icmp_signed("==", wanted, wanted.type(count))):
                starts = [table.number(first_place, k) for k in range(count)]
                runs = list(map(values.load, starts))
                for row, start in enumerate(starts):
                    factors = (matrix.number(first_weight, row * count + k) for k in range(count))
                    values.store(
                        start, _sum_of_products(builder, map(values.as_run, factors), runs)
                    )

    return types.void(x, types.intp, places, types.intp, weights, types.intp), emit


def _sum_of_products(builder: Any, factors: Any, runs: Any) -> Any:
    fused = ["contract"]
    terms = (builder.fmul(a, b, flags=fused) for a, b in zip(factors, runs, strict=True))
    return reduce(lambda total, term: builder.fadd(total, term, flags=fused), terms)


def _mover(shuffles: int) -> Callable[..., None]:
    def move(_: Any, source: Any, rows: Any, target: Any, places: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            def starts(pair: Any) -> list[Any]:
                first, step = (builder.extract_value(pair, k) for k in (0, 1))
                return [builder.add(first, builder.mul(step, step.type(k))) for k in range(LANES)]

            given, wanted = (_Array(context, builder, source, array) for array in arguments[::2])
            runs, half = list(map(given.load, starts(arguments[1]))), LANES // 2
            for _ in range(shuffles):
                runs = [
                    _picked(builder, a, b, [start + k // 2 + k % 2 * LANES for k in range(LANES)])
                    for a, b in zip(runs[:half], runs[half:], strict=True)
                    for start in (0, half)
                ]
            for start, run in zip(starts(arguments[3]), runs, strict=True):
                wanted.store(start, run)

        return types.void(source, _PAIR, source, _PAIR), emit

    return intrinsic(move)


# Of sixteen runs: (source, (first index, step), target, (first index, step)).
copy_square = _mover(shuffles=0)
transpose_square = _mover(shuffles=4)  # so many perfect shuffles turn rows into columns
