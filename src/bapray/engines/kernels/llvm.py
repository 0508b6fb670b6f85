"""What numba lacks: bit casts, and vectors of 16 times. Generic LLVM vectors compile for every CPU."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _operation(define: Callable[..., tuple[Any, Callable[..., Any]]]) -> Callable[..., Any]:
    operation: Callable[..., Any] = intrinsic(define)
    return operation


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(rows.data, _VECTOR.as_pointer()), [row])


@_operation
def bits_of(_: Any, number: Any) -> Any:
    return types.int64(types.float64), lambda c, builder, s, args: builder.bitcast(args[0], ir.IntType(64))


@_operation
def from_bits(_: Any, bits: Any) -> Any:
    return types.float64(types.int64), lambda c, builder, s, args: builder.bitcast(args[0], ir.DoubleType())


@_operation
def load(_: Any, rows: Any, row: Any) -> Any:
    """One row of a contiguous array with LANES columns."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), typ=_VECTOR, align=8)

    return _lanes(rows, row), emit


@_operation
def store(_: Any, rows: Any, row: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(rows, row, vector), emit


@_operation
def broadcast(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _lanes(types.float64), emit


@_operation
def plus(_: Any, left: Any, right: Any) -> Any:
    return _lanes(left, right), lambda c, builder, s, args: builder.fadd(*args)


@_operation
def later(_: Any, left: Any, right: Any) -> Any:
    return _lanes(left, right), lambda c, builder, s, args: builder.select(builder.fcmp_ordered(">", *args), *args)


@_operation
def is_by(_: Any, times: Any, deadline: Any) -> Any:
    """1 in each lane whose time is at or before the deadline, else 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<=", *arguments), _VECTOR([1.0] * LANES), _VECTOR(None))

    return _lanes(times, deadline), emit
