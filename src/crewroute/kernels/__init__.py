"""The hot loops. The only package that imports numba."""
