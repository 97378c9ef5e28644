"""Named tuples that kernels pass to each other as one pointer.

Numba passes a tuple as all its parts, seven for each array, and copies them wherever the tuple is
named. For a tuple of ten arrays, that is most of the code that LLVM has to work through.
"""

import hashlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


def by_reference(named_tuple: Class) -> Class:
    """Kernels can then read its fields by name, but cannot make, unpack or return one."""

    @typeof_impl.register(named_tuple)  # type: ignore[untyped-decorator]
    def _(value: Any, context: Any) -> _Reference:
        return _Reference(types.NamedTuple([typeof(one) for one in value], named_tuple))

    return named_tuple


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target, self.fields = target, target.fields
        # Every call spells out its arguments' types, so the name is kept short.
        digest = hashlib.sha256(target.name.encode()).hexdigest()[:12]
        super().__init__(f"{target.instance_class.__name__}_{digest}")


@register_model(_Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, ir.IntType(8).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.target[kind.fields.index(name)] if name in kind.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    place = kind.fields.index(name)
    fields = builder.bitcast(pointer, context.get_value_type(kind.target).as_pointer())
    value = builder.load(cgutils.gep_inbounds(builder, fields, 0, place))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    if context.enable_nrt:
        context.nrt.incref(builder, kind.target[place], value)
    return value


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _from_python(kind: _Reference, value: Any, call: Any) -> Any:
    builder, native = call.builder, call.unbox(kind.target, value)
    pointer = builder.bitcast(cgutils.alloca_once_value(builder, native.value), cgutils.voidptr_t)
    # The fields are read as constants, so LLVM must not see that they were ever written.
    opaque = ir.FunctionType(pointer.type, [pointer.type])
    pointer = builder.asm(opaque, "", "=r,0,~{memory}", [pointer], side_effect=True)

    def release() -> None:
        if native.cleanup:
            native.cleanup()
        if call.context.enable_nrt:
            call.context.nrt.decref(builder, kind.target, native.value)

    return NativeValue(pointer, native.is_error, release)
