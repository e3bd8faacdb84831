"""Writes fields and stations to data files. `formats/` has a module for each format."""
