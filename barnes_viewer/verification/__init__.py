"""Judging an analysis: cross-validation, tuning, the buddy check and the explanation of a value."""
