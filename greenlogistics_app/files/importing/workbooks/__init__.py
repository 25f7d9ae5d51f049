"""Workbooks: xlsx, xls and ods.

calamine reads the values. It lays each sheet out as a full grid, which aborts the process if the grid is absurd,
and it gives an error such as #DIV/0! as a blank. So each format is first surveyed, for its size and its errors.
"""
