"""Turning Numba's output into machine code, with less work than Numba itself would spend."""

import gc
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_UNNEEDED = frozenset(
    {"inline_closure_likes", "nopython_rewrites", "inline_overloads", "with_lifting"}
)
"""Numba's passes for closures, whole-array arithmetic and the like, which kernels do not use."""


def _passes_for(library: JITCodeLibrary) -> Any:
    # Loops over a router's few links are too short to gain from unrolling or from vectors.
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = False
    tuning.loop_unrolling = tuning.loop_interleaving = False
    tuning.inlining_threshold = 40  # what pays to be copied into its callers is marked so
    return llvm.create_pass_builder(library.codegen._tm, tuning)


class _KernelLibrary(JITCodeLibrary):
    """Code without reference counts, which is optimised once, when all its parts are linked in."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in (each for each in module.functions if not each.is_declaration):
            tidying = llvm.create_new_function_pass_manager()
            tidying.add_sroa_pass()
            tidying.add_simplify_cfg_pass()
            tidying.add_instruction_combine_pass()
            tidying.add_simplify_cfg_pass()
            tidying.run(function, _passes_for(self))

    def _optimize_final_module(self) -> None:
        builder = _passes_for(self)
        builder.getModulePassManager().run(self._final_module, builder)


class _PartLibrary(_KernelLibrary):
    """The code of a part, which is neither optimised nor assembled until a kernel takes it in.

    Numba would do both for every function together with all that it calls, and so many times over.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # Numba writes the address of the function's environment to a variable, which must exist.
        names = (each.name for each in self._final_module.global_variables)
        lines = (f'@"{name}" = common global i64 0' for name in names if "NumbaEnv" in name)
        self._codegen._add_module(llvm.parse_assembly("\n".join(lines)))
        self._codegen._engine.finalize_object()
        self._finalized = True


class _LeanCompiler(Compiler):
    def define_pipelines(self) -> Any:
        [pipeline] = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].name() not in _UNNEEDED]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        """Compiling makes millions of objects that live on, so collecting them is wasted."""
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class KernelCompiler(_LeanCompiler):
    def define_pipelines(self) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()
        return super().define_pipelines()


class PartCompiler(_LeanCompiler):
    def define_pipelines(self) -> Any:
        self.state.library = _PartLibrary(self.state.targetctx.codegen(), "part")
        return super().define_pipelines()
