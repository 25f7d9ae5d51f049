"""Running kernels on every core."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Pool:
    """Results come in the order of the jobs, so that a search does the same at any thread count."""

    def __init__(self, workers: int) -> None:
        self._executor = ThreadPoolExecutor(workers, "solver") if workers > 1 else None

    def map(self, work: Callable[[T], R], jobs: Iterable[T]) -> Iterator[R]:
        return map(work, jobs) if self._executor is None else self._executor.map(work, jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._executor is not None:
            self._executor.shutdown(cancel_futures=True)
