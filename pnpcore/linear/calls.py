"""Operations for kernels that Numba lacks: atomic ones, and a call that another thread makes."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

_untyped: Any = cgutils
_OUTCOME = cast(Any, types.Tuple)((types.boolean, types.float64))
_PAIR = cast(Any, types.UniTuple)(types.intp, 2)
_PACKED_CALL = types.float64, (types.intp,) * 3  # from the arguments' address, a start and a stop


def _atomic(operation: str) -> Callable[..., Any]:
    def change(_: Any, array: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data = context.make_array(array)(context, builder, arguments[0]).data
            address = builder.gep(data, [arguments[1]])
            return builder.atomic_rmw(operation, address, arguments[2], "seq_cst")

        return array.dtype(array, types.intp, array.dtype), emit

    return intrinsic(change)


# Of one integer in a contiguous vector: (vector, index, value). Each gives what was there before.
atomic_add, atomic_set, atomic_max = map(_atomic, ("add", "xchg", "max"))


@intrinsic
def pack(typing: Any, kernel: Any, arguments: Any) -> Any:
    """Two addresses that stand for `kernel(*arguments, start, stop)`, until the caller returns."""
    inner = kernel.get_call_type(typing, (*arguments, types.intp, types.intp), {})

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = _untyped.alloca_once_value(builder, values[1])
        convention, module = context.call_conv, builder.module
        kind = convention.get_function_type(*_PACKED_CALL)
        entry = ir.Function(module, kind, module.get_unique_name("packed"))
        entry.linkage = "internal"

        body = ir.IRBuilder(entry.append_basic_block())
        address, *ends = convention.get_arguments(entry)
        given = _untyped.unpack_tuple(body, body.load(body.inttoptr(address, stored.type)))
        result = context.get_function(kernel, inner)(body, [*given, *ends])
        if inner.return_type == types.none:
            result = ir.DoubleType()(0)
        else:
            result = context.cast(body, result, inner.return_type, types.float64)
        convention.return_value(body, result)
        _inline_calls(entry)

        addresses = [builder.ptrtoint(pointer, cgutils.intp_t) for pointer in (entry, stored)]
        return context.make_tuple(builder, _PAIR, addresses)

    return _PAIR(kernel, arguments), emit


def _inline_calls(function: Any) -> None:
    """A call by name would reach whichever copy of a kernel was loaded first. The copies have been
    optimised a different number of times, and can round differently.
    """
    for block in function.blocks:
        for instruction in block.instructions:
            if isinstance(instruction, ir.CallInstr):
                instruction.attributes.add("alwaysinline")


@intrinsic
def call(_: Any, entry: Any, arguments: Any, start: Any, stop: Any) -> Any:
    """Of what was packed. Gives whether it raised, and else its result, or 0 if it has none."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(*_PACKED_CALL)
        function = builder.inttoptr(values[0], kind.as_pointer())
        status, result = context.call_conv.call_function(
            builder, function, *_PACKED_CALL, values[1:]
        )
        return context.make_tuple(builder, _OUTCOME, [status.is_error, result])

    return _OUTCOME(*[types.intp] * 4), emit
