"""Numba pipelines that compile several times quicker than the usual one.

Numba optimises every function, with all that it calls, and turns it into machine code, and then
does so again for each caller. LINK_ONLY leaves both steps to the outermost kernel. BRANCHY is for
an outermost kernel whose loops are short and full of branches, which gain nothing from being
unrolled or vectorised. They use Numba's internals, so any release but the tested one compiles the
usual way.
"""

from typing import Any, ClassVar

import numba
from llvmlite import binding
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder, Flags
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

_TESTED_RELEASE = (0, 68)


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _passes(self, level: int) -> Any:
        options = binding.create_pipeline_tuning_options(level)
        options.loop_vectorization = options.loop_interleaving = options.loop_unrolling = False
        return binding.create_pass_builder(self._codegen._tm, options)

    def _optimize_functions(self, module: Any) -> None:
        """Only enough to leave each caller less to copy."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._passes(0))


class _LinkedLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True
        # Numba still stores a pointer in each function's environment, so those alone are loaded.
        variables = self._final_module.global_variables
        environments = "\n".join(str(one) for one in variables if "NumbaEnv" in one.name)
        self._codegen._add_module(binding.parse_assembly(environments))


class _BranchyLibrary(_Library):
    def _optimize_final_module(self) -> None:
        # Callees that nothing outside can see may be inlined for good, and lose unused arguments.
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        builder = self._passes(1)
        builder.getModulePassManager().run(self._final_module, builder)


class _RememberingTypes:
    """Numba's typing context, which would try every meaning of `+` anew at each `+`."""

    _signatures: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or not isinstance(function, types.Function):
            return self._context.resolve_function_type(function, arguments, keywords)
        key = function, *arguments
        if key not in self._signatures:
            self._signatures[key] = self._context.resolve_function_type(function, arguments, {})
        return self._signatures[key]


class _QuickFlags(Flags):  # type: ignore[misc]
    """Numba compares its flags at each indexing and operator, reading them all out each time."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _QuickFlags) and self._values == other._values


class _Compiler(Compiler):  # type: ignore[misc]
    library_class: type[_Library]

    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        if library is None:
            library = self.library_class(target.codegen(), "kernel")
            library.enable_object_caching()
        super().__init__(typing, target, library, *others)
        self.state.typingctx = _RememberingTypes(typing)
        self.state.flags = _QuickFlags(self.state.flags)

    def define_pipelines(self) -> list[Any]:
        """Without the passes for closures and array expressions, which these kernels lack."""
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        unused = InlineClosureLikes, NopythonRewrites
        pipeline.passes = [one for one in pipeline.passes if one[0] not in unused]
        pipeline.finalize()
        return [pipeline]


class _LinkOnly(_Compiler):
    library_class = _LinkedLibrary


class _Branchy(_Compiler):
    library_class = _BranchyLibrary


_tested = numba.version_info.short == _TESTED_RELEASE
LINK_ONLY, BRANCHY = (_LinkOnly, _Branchy) if _tested else (Compiler, Compiler)
