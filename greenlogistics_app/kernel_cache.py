"""Having the solver's kernels compiled before anyone waits for them. Nothing here imports numba until it must."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import os
import platform
import sys
from collections.abc import Iterator, Mapping
from itertools import count, islice
from pathlib import Path

from greenlogistics_app import __version__
from greenlogistics_app.locations import FROZEN, PACKAGE, private_temporary_folder
from solver import kernel_folders

COMPILE_FLAG = "--compile-kernels"
SHIPPED_FOLDER = "kernels"

_X86_64_V3 = ("avx", "avx2", "bmi", "bmi2", "cx16", "f16c", "fma", "lzcnt", "movbe", "popcnt", "sse4.2", "xsave")
_RUN_FROM = "import sys; sys.path.insert(0, sys.argv.pop(1)); from greenlogistics_app.__main__ import main; main()"


def shipped_processors() -> tuple[str, ...]:
    """What a built app has kernels for, fastest first. The last runs on every processor of the family."""
    return ("x86-64-v3", "x86-64") if platform.machine().lower() in ("x86_64", "amd64") else ("generic",)


def processor_for(features: Mapping[str, bool]) -> str:
    return shipped_processors()[0 if all(features.get(name) for name in _X86_64_V3) else -1]


def prepare() -> None:
    """Choose the processor to compile for and the folders to use. Call it before numba is imported."""
    if FROZEN:
        os.environ.setdefault("NUMBA_CPU_NAME", processor_for(_host_features()))
        os.environ.setdefault("NUMBA_CPU_FEATURES", "")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    own = PACKAGE / SHIPPED_FOLDER if FROZEN else kernel_folders.BESIDE_THE_SOURCE
    kernel_folders.shipped = own if FROZEN else None
    if chosen:
        kernel_folders.folders[:] = [*([own] if FROZEN else []), Path(chosen).absolute()]
    elif not FROZEN and _is_writable(own):
        kernel_folders.folders[:] = [own]
    else:
        # An installed app stays as it was installed, even where it could be written to.
        kernel_folders.folders[:] = [own, *islice(filter(_is_writable, _spare_folders()), 1)]


def is_warm() -> bool:
    """Whether every kernel is compiled. A wrong answer costs time only: the store checks each kernel itself."""
    if FROZEN and _marker(PACKAGE / SHIPPED_FOLDER).exists():
        return True
    stamp = _stamp()
    for folder in kernel_folders.folders:
        with contextlib.suppress(OSError):
            if _marker(folder).read_bytes() == stamp:
                return True
    return False


def compile_command() -> list[str]:
    """A process that compiles what is missing, and is safe to kill.

    It prints "done total" after each kernel, and a package's name once that is complete.
    """
    if FROZEN:
        return [sys.executable, COMPILE_FLAG]
    # -P keeps a folder named solver in the user's working folder from being taken for ours.
    return [sys.executable, "-P", "-c", _RUN_FROM, str(PACKAGE.parent), COMPILE_FLAG]


def compile_kernels() -> None:
    from solver.kernels import PACKAGES, kernels_in, load_kernels

    stamp = _stamp()
    done, total = count(1), len(kernels_in(PACKAGES))
    for package in PACKAGES:
        load_kernels((package,), lambda *_: print(next(done), total, flush=True))
        print(package, flush=True)
    with contextlib.suppress(OSError):
        _marker(kernel_folders.folders[-1]).write_bytes(stamp)


def _host_features() -> Mapping[str, bool]:
    from llvmlite import binding

    try:
        return dict(binding.get_host_cpu_features())
    except RuntimeError:
        return {}


def _marker(folder: Path) -> Path:
    return folder / f"ready-{os.environ.get('NUMBA_CPU_NAME', 'host')}"


def _stamp() -> bytes:
    # The kernels are compiled for this very processor, and a home folder may be shared between computers.
    facts: list[object] = [__version__, sys.version_info[:2], platform.node()]
    compilers = [importlib.util.find_spec(name) for name in ("numba", "numpy")]
    files = [Path(spec.origin) for spec in compilers if spec and spec.origin]
    for file in files + sorted(Path(kernel_folders.__file__).parent.rglob("*.py")):
        with contextlib.suppress(OSError):
            facts.append((file.name, file.stat().st_size, file.stat().st_mtime_ns))
    return hashlib.sha256(repr(facts).encode()).hexdigest().encode()


def _spare_folders() -> Iterator[Path]:
    import platformdirs

    with contextlib.suppress(OSError, RuntimeError, KeyError):
        cache = platformdirs.user_cache_path("GreenLogistics", appauthor=False)
        if cache.is_absolute():
            yield cache / "kernels"
    with contextlib.suppress(OSError):
        yield private_temporary_folder() / "kernels"


def _is_writable(folder: Path) -> bool:
    """By trying, since os.access knows nothing of Windows' access lists."""
    probe = folder / f"{os.getpid()}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
