"""A shorter way through numba's compiler, for a kernel that only kernels call.

numba optimises each function with all that it calls, and makes machine code of that. In a deep
call tree this does the same work at every level, and only the top one is ever run.

It overrides two private methods of numba. `benchmarks/compiling.py` measures what that saves.
"""

from typing import Any

from llvmlite.binding import parse_assembly
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _ForLinkingOnly(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """The kernel that links it in does this, once for all."""

    def _finalize_final_module(self) -> None:
        """numba needs the address of each function's environment, and nothing else of it."""
        code = self._final_module
        environments = (str(each) for each in code.global_variables if "NumbaEnv" in each.name)
        self._final_module = parse_assembly("\n".join(environments))
        super()._finalize_final_module()
        self._final_module = code


class InnerPipeline(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _ForLinkingOnly(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()
