"""Compiled kernels on disk, in place of numba's own cache.

numba's goes by a kernel's source file: it misses a change to a constant or helper of another file, recompiles every
kernel of a file for a change to one, and cannot be read from a read-only folder. This one goes by the code that the
kernel reaches, so it is the same in a checkout, a wheel and a frozen app, wherever they are moved.
"""

from __future__ import annotations

import contextlib
import dis
import enum
import functools
import hashlib
import importlib
import pickle
import platform
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import serialize, sigutils
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from solver import kernel_folders

_VERSIONS_KEPT = 8
_CHECKSUM_BYTES = 32


class KernelStore:
    """Has the methods that a numba dispatcher calls on its cache. A damaged or unwritable store only costs time."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._name = f"{dispatcher.py_func.__module__}.{dispatcher.py_func.__name__}"

    @property
    def cache_path(self) -> str:
        return str(kernel_folders.folders[-1])

    def load_overload(self, signature: Any, context: Any) -> Any:
        for file in self._candidates(signature, context):
            try:
                content = file.read_bytes()
            except OSError:
                continue
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                # These two define every symbol that compiled code links to. numba loads its whole compiler instead.
                rtsys.initialize(context)
                importlib.import_module("numba.cpython.hashing")
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise TypeError(f"The kernel {self._name} holds an address, so it cannot be kept. Pass it as an argument.")
        payload = serialize.dumps(result._reduce())
        folder = kernel_folders.folders[-1]
        unfinished = folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                folder.mkdir(parents=True, exist_ok=True)
                unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
                unfinished.replace(folder / self._file_name(signature, result.target_context))
            finally:
                unfinished.unlink(missing_ok=True)
            versions = sorted(folder.glob(f"{self._name}-*.kernel"), key=lambda path: path.stat().st_mtime)
            for old in versions[:-_VERSIONS_KEPT]:
                old.unlink()

    def _candidates(self, signature: Any, context: Any) -> Iterator[Path]:
        """A shipped kernel is not checked against the code: a table made by np.log, say, differs by processor."""
        if kernel_folders.shipped is not None:
            found = list(kernel_folders.shipped.glob(f"{self._stem(signature, context)}-*.kernel"))
            if len(found) == 1:
                yield found[0]
        name = self._file_name(signature, context)
        yield from (folder / name for folder in kernel_folders.folders)

    def _file_name(self, signature: Any, context: Any) -> str:
        return f"{self._stem(signature, context)}-{_digest(self._dispatcher)}.kernel"

    def _stem(self, signature: Any, context: Any) -> str:
        # The target triple is left out because on macOS it changes with every update of the system.
        _, processor, features = context.codegen().magic_tuple()
        system = (sys.platform, platform.machine(), processor, features, sys.version_info[:2])
        compiler = (numba.__version__, np.__version__, int(numba.config.OPT), numba.config.BOUNDSCHECK)
        arguments, returned = sigutils.normalize_signature(signature)
        return f"{self._name}-{_digest((system, compiler, *arguments, returned))}"


def _digest(value: Any) -> str:
    return hashlib.sha256("\0".join(_describe(value, set())).encode()).hexdigest()[:14]


def _describe(value: Any, seen: set[int]) -> Iterator[str]:
    """Everything about a value that compiling can depend on, in the same words in every process."""
    if isinstance(value, tuple | list):
        yield f"{len(value)} items {getattr(value, '_fields', '')}"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        yield from sorted(" ".join(_describe(item, set(seen))) for item in items)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, numba.types.Type):
        yield f"{value.name} {getattr(value, 'fields', '')}"
        yield from _describe(getattr(value, "types", ()), seen)
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_argcount}"
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, enum.EnumType):
        yield repr(dict(value.__members__))
    elif isinstance(value, type | ModuleType):
        yield f"{value.__name__} {getattr(value, '_fields', '')}"
    elif hasattr(value, "py_func"):
        yield from _describe((value.targetoptions, value.locals, value.py_func), seen)
    elif callable(value):
        yield from _describe_function(getattr(value, "__wrapped__", value), seen)
    else:
        yield repr(value)


def _describe_function(function: Any, seen: set[int]) -> Iterator[str]:
    yield getattr(function, "__name__", "")
    if not isinstance(function, FunctionType) or _is_library(function.__module__) or id(function) in seen:
        return
    seen.add(id(function))
    names, attributes = (sorted(found) for found in _names_in(function.__code__))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [vars(module) for module in used if isinstance(module, ModuleType) and not _is_library(module.__name__)]
    used += [module[name] for module in modules for name in attributes if name in module]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _describe((function.__code__, function.__defaults__, used), seen)


@functools.cache
def _names_in(code: CodeType) -> tuple[set[str], set[str]]:
    """The globals that the code reads, and every name that it uses."""
    names = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    inner = [_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return names.union(*(found for found, _ in inner)), set(code.co_names).union(*(found for _, found in inner))


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}
