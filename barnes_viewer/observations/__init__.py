"""Choosing among the reports: times, levels, filling, cleaning and exclusion."""
