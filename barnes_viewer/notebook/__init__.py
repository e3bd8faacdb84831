"""Draws a field with matplotlib and cartopy, for `Field.plot`. It needs no Qt and downloads nothing."""
