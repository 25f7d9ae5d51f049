"""Where compiled kernels are kept. It does not import numba, so an application can choose before numba loads."""

import os
from pathlib import Path

BESIDE_THE_SOURCE = Path(__file__).parent / "__pycache__" / "kernels"

# Every folder is searched, in this order; a new kernel goes to the last.
folders: list[Path] = [Path(os.environ.get("NUMBA_CACHE_DIR") or BESIDE_THE_SOURCE).absolute()]

# A built app's own folder. Its kernels were compiled from the very code that is running.
shipped: Path | None = None
