"""Computing values at targets from the stations' reports.

`api.py` has the public functions. They make a `Task`, which `engine.py` runs with one of the `methods/`.
"""
