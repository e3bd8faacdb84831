"""Choosing among the reports of a file: times, levels, filling, cleaning and exclusion.

`select.py` leads the way: `Reports` (all that a file holds) become a `Series` (one variable on one level, at all
times), and then the `Stations` of one map.
"""
