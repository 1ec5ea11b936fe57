"""Explicit vectors for compiled loops.

A vector has any size in bytes; LLVM cuts it into the registers that the CPU has. Arrays are
indexed by flat offset, unchecked. Integer sums saturate, so the largest value acts as infinity.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

_I32 = ir.IntType(32)


class Vector(types.Type):
    def __init__(self, scalar: Any, size: int) -> None:
        self.scalar, self.size, self.lanes = scalar, size, size * 8 // scalar.bitwidth
        super().__init__(f"Vector({scalar} x {self.lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.scalar).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def _operation(definition: Callable[..., Any]) -> Any:
    return intrinsic(prefer_literal=True)(definition)


def _sized(array: Any, size: Any) -> Vector | None:
    literal = isinstance(size, types.IntegerLiteral)
    return Vector(array.dtype, size.literal_value) if literal else None


def _pointer(context: Any, builder: Any, kind: Any, array: Any, offset: Any, target: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), target.as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_I32, len(picks)), picks))


def _spread(builder: Any, value: Any, lanes: int) -> Any:
    blank = ir.Constant(ir.VectorType(value.type, lanes), ir.Undefined)
    return _shuffle(builder, builder.insert_element(blank, value, _I32(0)), blank, [0] * lanes)


def _integer_call(builder: Any, name: str, *operands: Any) -> Any:
    kind = operands[0].type
    suffix = f"v{kind.count}{kind.element}" if isinstance(kind, ir.VectorType) else str(kind)
    signature = ir.FunctionType(kind, [kind] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, operands)


def _floating(kind: Any) -> bool:
    return isinstance(getattr(kind, "scalar", kind), types.Float)


def _lanewise(emit: Callable[[Any, Any, Any, bool], Any]) -> Any:
    def definition(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, args[0], args[1], _floating(left))

        return left(left, left), generate

    definition.__name__ = emit.__name__
    return intrinsic(definition)


@_lanewise
def add(builder: Any, left: Any, right: Any, floating: bool) -> Any:
    """The saturating sum of two vectors, or of two scalars."""
    return (
        builder.fadd(left, right) if floating else _integer_call(builder, "uadd.sat", left, right)
    )


@_lanewise
def least(builder: Any, left: Any, right: Any, floating: bool) -> Any:
    if floating:
        return builder.select(builder.fcmp_ordered("<", left, right), left, right)
    return _integer_call(builder, "umin", left, right)


@_lanewise
def either(builder: Any, left: Any, right: Any, floating: bool) -> Any:
    return builder.or_(left, right)


@_lanewise
def without(builder: Any, left: Any, right: Any, floating: bool) -> Any:
    """The bits of `left` that are not in `right`."""
    return builder.and_(left, builder.not_(right))


@_operation
def load(_: Any, array: Any, offset: Any, size: Any) -> Any:
    """`size` bytes, a constant, from `array[offset]` on."""
    vector = _sized(array, size)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        target = context.get_value_type(vector)
        return builder.load(_pointer(context, builder, array, args[0], args[1], target), align=1)

    return vector and (vector(array, types.intp, size), generate)


@_operation
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        place = _pointer(context, builder, array, args[0], args[1], args[2].type)
        builder.store(args[2], place, align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, vector), generate


@_operation
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Ask for the cache line of `array[offset]`, which need not exist."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        place = _pointer(context, builder, array, args[0], args[1], ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [place.type, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [place, _I32(0), _I32(2), _I32(1)])
        return context.get_dummy_value()

    return types.none(array, types.intp), generate


@_operation
def lanes_of(_: Any, array: Any, size: Any) -> Any:
    """How many of the array's entries fill `size` bytes, as a constant."""
    vector = _sized(array, size)
    return vector and (types.intp(array, size), lambda *_: ir.IntType(64)(vector.lanes))


@_operation
def splat(_: Any, array: Any, value: Any, size: Any) -> Any:
    """`value`, cast to the array's type, in every lane."""
    vector = _sized(array, size)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _spread(builder, context.cast(builder, args[1], value, array.dtype), vector.lanes)  # type: ignore[union-attr]

    return vector and (vector(array, value, size), generate)


@_operation
def repeat(_: Any, words: Any, offset: Any, like: Any) -> Any:
    """The bytes of `words[offset]` over and over, as a vector of the type of `like`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = context.get_value_type(words.dtype)
        value = builder.load(_pointer(context, builder, words, args[0], args[1], word))
        spread = _spread(builder, value, like.size * 8 // words.dtype.bitwidth)
        return builder.bitcast(spread, args[2].type)

    return like(words, types.intp, like), generate


@_operation
def differs(_: Any, left: Any, right: Any) -> Any:
    """Whether any bit differs."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = ir.VectorType(ir.IntType(64), left.size // 8)
        delta = builder.xor(builder.bitcast(args[0], words), builder.bitcast(args[1], words))
        kind = ir.FunctionType(words.element, [words])
        name = f"llvm.vector.reduce.or.v{words.count}i64"
        merged = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [delta])
        return builder.icmp_unsigned("!=", merged, words.element(0))

    return types.boolean(left, left), generate


@_operation
def count_bits(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _integer_call(builder, "ctpop", args[0])

    return types.int64(types.uint64), generate


@_operation
def choose(_: Any, bits: Any, ones: Any, zeros: Any) -> Any:
    """Lane i from `ones` if bit i of the word `bits` is set, else from `zeros`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low = args[0] if ones.lanes == 64 else builder.trunc(args[0], ir.IntType(ones.lanes))
        mask = builder.bitcast(low, ir.VectorType(ir.IntType(1), ones.lanes))
        return builder.select(mask, args[1], args[2])

    return ones(types.uint64, ones, ones), generate


@_operation
def transpose_square(
    _: Any, source: Any, start: Any, stride: Any, target: Any, to: Any, to_stride: Any
) -> Any:
    """Transpose a square whose rows are 16 bytes, in registers."""
    side = 128 // source.dtype.bitwidth
    row = ir.VectorType(ir.IntType(source.dtype.bitwidth), side)
    zipped = [lane // 2 + side * (lane % 2) for lane in range(2 * side)]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def place(first: int, i: int) -> Any:
            array, offset, step = args[first : first + 3]
            offset = builder.add(offset, builder.mul(step, step.type(i)))
            return _pointer(context, builder, signature.args[first], array, offset, row)

        rows = [builder.load(place(0, i), align=1) for i in range(side)]
        for _ in range(side.bit_length() - 1):  # each round of zipping rotates the index by a bit
            rows = [
                _shuffle(builder, rows[i], rows[i + side // 2], half)
                for i in range(side // 2)
                for half in (zipped[:side], zipped[side:])
            ]
        for i, value in enumerate(rows):
            builder.store(value, place(3, i), align=1)
        return context.get_dummy_value()

    index = types.intp
    return types.none(source, index, index, target, index, index), generate
