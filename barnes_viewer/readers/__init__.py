"""Reading files: `formats/` turns bytes into a `Table`, and `infer/` works out what its columns mean.

`reports.py` joins the two, and gives the `Reports` from which `observations/` chooses.
"""
