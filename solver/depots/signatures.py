"""Short names for the numba types in the kernels' signatures. Arrays are contiguous."""

from numba import types

FLOAT, INT = types.float64, types.int64
VECTOR, MATRIX = types.float64[::1], types.float64[:, ::1]
INDICES, INDEX_MATRIX = types.int32[::1], types.int32[:, ::1]
FLAGS, FLAG_MATRIX = types.boolean[::1], types.boolean[:, ::1]
