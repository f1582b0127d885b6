"""Passing named tuples of arrays to kernels by reference.

Numba passes a tuple as all its members, seven words an array, and copies it at every mention.
With some fifty arrays in play, that takes longer to compile and to run than the search itself.
"""

import zlib
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

_TARGET = llvm.create_target_data("")


class _Reference(types.Type):
    """The type of a pointer to a named tuple, which reads like the tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"ref{self.target.instance_class.__name__}{zlib.crc32(self.name.encode()):x}", ()


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())

    def from_argument(self, _builder: Any, argument: Any) -> Any:
        # Without this, any store to an array might change the tuple, so loops would reread it.
        argument.add_attribute("noalias")
        argument.attributes.dereferenceable = self.be_type.pointee.get_abi_size(_TARGET)
        return argument


@infer_getattr
class _Members(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        member = kind.target[kind.target.fields.index(name)]
        return _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@lower_getattr_generic(_Reference)
def _read_member(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    member, address = kind.target[index], cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(member, types.BaseNamedTuple):
        return address
    return impl_ret_borrowed(context, builder, member, builder.load(address))


@lower_setattr_generic(_Reference)
def _write_member(_context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    index = signature.args[0].target.fields.index(name)
    builder.store(arguments[1], cgutils.gep_inbounds(builder, arguments[0], 0, index))


@unbox(_Reference)
def _unbox_reference(kind: _Reference, record: Any, boxing: Any) -> Any:
    """Write the tuple to the stack member by member, so that it is never one huge value."""
    builder, python, cleanups = boxing.builder, boxing.pyapi, []

    def fill(member: Any, item: Any, address: Any) -> None:
        if isinstance(member, types.BaseNamedTuple):
            for index, each in enumerate(member):
                place = cgutils.gep_inbounds(builder, address, 0, index)
                fill(each, python.tuple_getitem(item, index), place)
        elif isinstance(member, types.Array):  # Numba has checked its type already
            python.numba_array_adaptor(item, builder.bitcast(address, python.voidptr))
        else:
            native = boxing.unbox(member, item)
            builder.store(native.value, address)
            cleanups.append(native.cleanup)

    def clean_up() -> None:
        for each in filter(None, cleanups):
            each()

    pointer = cgutils.alloca_once(builder, boxing.context.get_value_type(kind.target))
    fill(kind.target, record, pointer)
    return NativeValue(pointer, is_error=python.c_api_error(), cleanup=clean_up)


def _referenced(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return _Reference(kind)
    if isinstance(kind, types.BaseTuple):
        return types.Tuple([_referenced(each) for each in kind])
    return kind


def _as_given(kind: Any) -> Any:
    if isinstance(kind, types.BaseAnonymousTuple):
        return types.Tuple([_as_given(each) for each in kind])
    return kind.target if isinstance(kind, _Reference) else kind


class TakingReferences(CPUDispatcher):
    """A kernel to which Python passes named tuples as references to copies.

    The kernel may replace their members. A part that does so must not be given the tuple twice,
    say by itself and within another.
    """

    def _compile_for_args(self, *values: Any) -> Any:
        return self.compile(tuple(_referenced(self.typeof_pyval(each)) for each in values))

    def add_overload(self, compiled: Any) -> None:
        kinds = tuple(compiled.signature.args)
        # Codes are only unique while their types live.
        given = self.__dict__.setdefault("_given", {})[kinds] = list(map(_as_given, kinds))
        self._insert([each._code for each in given], compiled.entry_point, False)
        self.overloads[kinds] = compiled


def in_python(value: Any) -> Any:
    """What stands for a reference in a kernel that runs uncompiled, as under a debugger."""
    if hasattr(value, "_asdict"):
        return SimpleNamespace(**{name: in_python(each) for name, each in value._asdict().items()})
    return tuple(map(in_python, value)) if isinstance(value, tuple) else value
