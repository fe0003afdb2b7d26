"""How a plain Python function is paired with the LLVM code that replaces it in kernels.

The function defines the meaning, and runs when the JIT is off. LLVM splits vectors to suit whatever
processor it compiles for.
"""

import inspect
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from fastbta.runtime.jit import Kernel

I32, I64 = ir.IntType(32), ir.IntType(64)


class Vector(types.Type):
    """The Numba type of an LLVM vector."""

    def __init__(self, llvm: ir.VectorType) -> None:
        super().__init__(name=f"fastbta.Vector{llvm}")
        self.llvm = llvm


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


class Call:
    """One call being compiled: its arguments as LLVM values, and what is often made from them."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder = context, builder
        self.types, self.values = signature.args, values

    def cast(self, argument: int, to: Any = types.int64) -> Any:
        return self.context.cast(self.builder, self.values[argument], self.types[argument], to)

    def array(self, argument: int) -> Any:
        view = self.context.make_array(self.types[argument])
        return view(self.context, self.builder, self.values[argument])

    def repeat(self, value: Any, vector: ir.VectorType) -> Any:
        first = self.builder.insert_element(vector(None), value, I32(0))
        return self.builder.shuffle_vector(first, first, ir.VectorType(I32, vector.count)(None))

    def invoke(self, name: str, returns: ir.Type, *values: Any) -> Any:
        """Call one of LLVM's own intrinsics."""
        signature = ir.FunctionType(returns, [value.type for value in values])
        function = cgutils.get_or_insert_function(self.builder.module, signature, name)
        return self.builder.call(function, values)


def compiled_as(returns: Any, generate: Callable[[Call], Any]) -> Callable[[Kernel], Kernel]:
    """Have kernels replace each call of the decorated function with what `generate` builds."""

    def register(function: Kernel) -> Kernel:
        def typer(*_arguments: Any) -> Any:
            return returns

        typer.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
        type_callable(function)(lambda _context: typer)

        @lower_builtin(function, types.VarArg(types.Any))
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = generate(Call(context, builder, signature, values))
            return context.get_dummy_value() if returns is types.none else result

        return function

    return register


def define_operator(function: Kernel, vector: Vector, instruction: str) -> None:
    """Make an operator on two vectors one LLVM instruction."""

    def typer(left: Any, right: Any) -> Any:
        return vector if left == right == vector else None

    type_callable(function)(lambda _context: typer)
    lower_builtin(function, vector, vector)(
        lambda _context, builder, _signature, values: getattr(builder, instruction)(*values)
    )
