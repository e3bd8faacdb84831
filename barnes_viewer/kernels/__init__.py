"""The compiled loops (Numba kernels), and the threads that run them.

A kernel takes arrays and fills arrays. It never allocates, so its caller also passes any scratch space, and it releases
the GIL. `jit` and `simd` say how a kernel is written. These names mean the same in every module:

sums    the numerator Σw·v and the denominator Σw of a weighted mean, kept side by side
reach   the distance beyond which a station is left out
lane    one element of a SIMD vector
pitch   the number of elements from one row of an array to the next, padding included
at      a flat index into an array, as `simd.load` and `simd.store` take it

An index is cast to an unsigned type in hot loops, because that spares Numba's test for a negative index.
"""
