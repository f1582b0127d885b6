"""How hot loops are compiled and spread over the cores."""

import contextlib
import hashlib
import inspect
import os
import re
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from planner.routing.assembling import KernelCompiler, PartCompiler
from planner.routing.references import TakingReferences, in_python

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

as_int = cast(Callable[[Any], int], np.int64)
"""Widens an index inside a kernel, so that the kernel it is passed to is compiled only once."""
as_unsigned = cast(Callable[[Any], int], np.uint64)
"""Marks an index inside a kernel as not negative, which saves a test wherever it is used."""

_UNCOMPILED = numba.config.DISABLE_JIT
_PACKAGES = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from (planner[\w.]*) import \(?\s*(\w+)", re.MULTILINE)


@cache
def _read_source(path: Path) -> tuple[bytes, frozenset[Path]]:
    """A file's digest, and the files of ours that it imports."""
    source = path.read_bytes()
    imported = set()
    for module, first_name in _IMPORT.findall(source):
        base = _PACKAGES.joinpath(*module.decode().split("."))
        choices = base.with_suffix(".py"), base / f"{first_name.decode()}.py", base / "__init__.py"
        imported.add(next(each for each in choices if each.exists()))
    return hashlib.sha256(source).digest(), frozenset(imported)


@cache
def _sources_digest(path: Path) -> str:
    """Stands for a file and all that it imports, since any constant there may be compiled in."""
    found, waiting = {path}, [path]
    while waiting:
        new = _read_source(waiting.pop())[1] - found
        found |= new
        # A kernel can use a constant of the model, but none of the code behind it.
        waiting += (each for each in new if _PACKAGES / "planner" / "model" not in each.parents)
    digests = sorted(_read_source(each)[0] for each in found)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


class _TolerantCache(FunctionCache):
    """A cache that is only ever a shortcut: when it is damaged or read-only, we compile."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # Numba goes by the date of the kernel's own file, and would keep an old callee or constant.
        self._digest = digest = _sources_digest(Path(inspect.getfile(function)))
        self._kernel_name = self._impl.filename_base.partition("-")[0]
        name = f"{self._impl.filename_base}.{digest}"
        self._cache_file = IndexDataCacheFile(self._cache_path, name, digest)

    def _drop_outdated(self) -> None:
        for file in Path(self._cache_path).glob(f"{self._kernel_name}-*.nb[ic]"):
            if self._digest not in file.name:
                file.unlink()

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            # Numba would first import its whole compiler, and SciPy with it, which takes longer
            # than all else in a command. Compiled code that uses only arrays needs just this.
            rtsys.initialize(target_context)
            return self._load_overload(signature, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, data)
            self._drop_outdated()


class _Part(CPUDispatcher):
    def get_call_template(self, kinds: Any, named: Any) -> Any:
        """Numba would compile a part anew for each constant that it is passed."""
        return super().get_call_template(tuple(map(numba.types.unliteral, kinds)), named)


def _compile(function: Function, kind: Any, pipeline: Any, **options: Any) -> Any:
    options |= {"nopython": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return kind(function, {}, options, pipeline)


def _cached(function: Function, kind: Any, pipeline: Any, **options: Any) -> Function:
    compiled = _compile(function, kind, pipeline, nogil=True, **options)
    with contextlib.suppress(RuntimeError, OSError):  # there is no writable folder at all
        compiled._cache = _TolerantCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, and its code is cached on disk."""
    return function if _UNCOMPILED else _cached(function, CPUDispatcher, Compiler, _nrt=True)


def inner_kernel(function: Function) -> Function:
    """Like `kernel`, for a function that makes and returns no arrays.

    It keeps no reference counts, which otherwise dominate calls that pass tuples of arrays, and
    it takes named tuples by reference.
    """
    if _UNCOMPILED:
        return cast(Function, wraps(function)(lambda *given: function(*in_python(given))))
    return _cached(function, TakingReferences, KernelCompiler, _nrt=False)


def part(function: Function, **options: Any) -> Function:
    """Like `inner_kernel`, for a function that only kernels call. It is cached inside them."""
    if _UNCOMPILED:
        return function
    options |= {"_nrt": False, "no_cpython_wrapper": True}
    return cast(Function, _compile(function, _Part, PartCompiler, **options))


def inline_part(function: Function) -> Function:
    """Like `part`, and copied into each caller, which pays in the very hottest loops."""
    return part(function, forceinline=True)


def macro(function: Function) -> Function:
    """For a one-line part that returns a view of an array, which only pasted code may do."""
    return cast(Function, numba.njit(inline="always")(function))


def core_count() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`work` for each item, on every core, with the results in order.

    Each call has its own threads, so that a long job never holds up a short one.
    """
    pending = list(enumerate(items))[::-1]
    results: list[Any] = [None] * len(pending)
    lock = threading.Lock()

    def drain() -> None:
        while True:
            with lock:
                if not pending:
                    return
                index, item = pending.pop()
            try:
                results[index] = work(item)
            except BaseException:
                with lock:
                    pending.clear()
                raise

    others = min(core_count(), len(pending)) - 1
    with ThreadPoolExecutor(max(others, 1)) as pool:
        futures = [pool.submit(drain) for _ in range(others)]
        drain()
        for future in futures:
            future.result()
    return results
