"""A named tuple of arrays that kernels hand on as one pointer.

numba passes a tuple as all of its words, some 300 for a search. That makes each call slow, and
compiling slower still. A reference reads just as the tuple does.

It writes LLVM by hand. `benchmarks/compiling.py` measures what that saves.
"""

import hashlib
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Holder = TypeVar("Holder")


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        # A type's name enters the name of each function that takes it, and a tuple's is long.
        super().__init__(f"Reference{hashlib.sha256(str(target).encode()).hexdigest()[:12]}")

    def type_of(self, field: str) -> Any:
        member = self.target[self.target.fields.index(field)]
        return Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(
            manager, reference, manager[reference.target].get_value_type().as_pointer()
        )

    def from_argument(self, _: Any, argument: Any) -> Any:
        """Knowing that all of it can be read, LLVM may move any read out of a loop."""
        size = cpu_target.target_context.get_abi_sizeof(self.be_type.pointee)
        argument.attributes.dereferenceable, argument.attributes.align = size, 8
        return argument


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> Any:
        return reference.type_of(field) if field in reference.target.fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(_: Any, builder: Any, reference: Reference, pointer: Any, field: str) -> Any:
    member = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(field))
    return member if isinstance(reference.type_of(field), Reference) else _load(builder, member)


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, and each marked as constant: a tuple never changes, though its arrays do."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    value = kind(ir.Undefined)
    for index in range(len(kind.elements)):
        part = _load(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, part, index)
    return value


@intrinsic  # type: ignore[untyped-decorator]
def _by_reference(_: Any, holder: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        slot = cgutils.alloca_once_value(builder, arguments[0])
        # An empty instruction hides where the pointer is from, so no read moves before the write.
        hide = ir.FunctionType(slot.type, [slot.type])
        return builder.asm(hide, "", "=r,0,~{memory}", [slot], side_effect=True)

    return Reference(holder)(holder), generate


class _Referencing(Protocol):
    def __call__(self, holder: Holder) -> Holder: ...


#: For the first line of a kernel that Python calls. The reference lasts until that returns.
by_reference = cast(_Referencing, _by_reference)
