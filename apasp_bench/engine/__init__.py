"""All of the core's compiled loops.

Numba's cache notices edits only in a function's own file. So a compiled function calls others
only from its own file or from those that `compiler.SHARED` lists.
"""
