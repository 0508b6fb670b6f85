"""Decorators for compiled code, and where the compiled code is kept.

numba's own cache misses edits to a callee's file, and is lost whenever the package moves, as it does with
every job sent to a cluster. Ours lives in the user's cache folder, keyed by all the source a kernel uses.
"""

import hashlib
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.core import caching, codegen, compiler

from bapray.engines.kernels.compile_clock import note_compilation

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (`_nrt`) a kernel cannot allocate, and passing arrays around costs no reference counts.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "_nrt": False}
_LONGEST_COMPILATION = 300  # seconds; a process that holds a lock for longer has been suspended


class _PartLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Holds a part of a kernel as it is written. The kernel that links it in optimises it, and makes its code.

    numba would do both for every part, and again for each of its callers, which takes several times as long.
    """

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                # Copies of a routine would only lengthen the compilation.
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy for the callers
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _PartLibrary(self.state.targetctx.codegen(), "part")
        return super().define_pipelines()


_CALLED_BY_KERNELS: dict[str, Any] = {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": _PartCompiler,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the result on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except OSError:
        return cast(Function, compiled)  # nowhere to write: compile in each process
    compiled.compile = compiled._cache.releasing_its_lock(compiled.compile)
    return cast(Function, compiled)


def lane_kernel(function: Function) -> Function:
    """A kernel whose arguments always have the types of its first call's. They are not looked at again.

    numba's own look at them takes longer than a block of work, and would take a LaneArray for a plain one.
    """
    compiled: Any = kernel(function)
    entry_points: list[Callable[..., Any]] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not entry_points:
            entry_points.append(compiled.compile(tuple(map(numba.typeof, arguments))))
        return entry_points[0](*arguments)

    return cast(Function, call)


def step(function: Function) -> Function:
    """Compile a small, hot part of a kernel into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_CALLED_BY_KERNELS)(function))


def routine(function: Function) -> Function:
    """Compile a larger or rarer part of a kernel."""
    return cast(Function, numba.njit(forceinline=False, **_OPTIONS, **_CALLED_BY_KERNELS)(function))


def _modules_used(name: str, found: set[str]) -> set[str]:
    found.add(name)
    for value in list(vars(sys.modules[name]).values()):
        origin = getattr(value, "__module__", None)
        if isinstance(origin, str) and origin.startswith("bapray.") and origin not in found:
            _modules_used(origin, found)
    return found


@cache
def _source_digest(module: str) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for name in sorted(_modules_used(module, set())):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    return digest.hexdigest()[:16]


class _Locator:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._digest = _source_digest(function.__module__)
        self._py_file = function.__code__.co_filename
        root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
        self._folder = Path(root).expanduser() / "bapray" / self._digest

    @classmethod
    def from_function(cls, function: Callable[..., Any], _file: str) -> "_Locator":
        locator = cls(function)
        locator.ensure_cache_path()
        return locator

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        # Not by `tempfile`, which on Windows takes a refusal for a name in use, and tries on.
        (self._folder / "writable").touch()

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return "kernel"


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """Of the processes that miss a kernel, one compiles it, and the others wait and load it."""

    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._lock = FileLock(Path(self.cache_path) / f"{self._impl.filename_base}.lock")

    def releasing_its_lock(self, compile_: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def compile_and_release(signature: Any) -> Any:
            try:
                return compile_(signature)
            finally:
                self._lock.release(force=True)

        return compile_and_release

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._missed_at = time.monotonic()
        if loaded := self._load(signature, context):
            return loaded
        with suppress(OSError, NotImplementedError):  # better to compile again than not at all
            self._lock.acquire(timeout=_LONGEST_COMPILATION)
        if loaded := self._load(signature, context):
            note_compilation(time.monotonic() - self._missed_at)
        return loaded

    def _load(self, signature: Any, context: Any) -> Any:
        """numba would first import all that it can compile, which takes half a second and is not needed to load."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        note_compilation(time.monotonic() - self._missed_at)
        super().save_overload(signature, result)
