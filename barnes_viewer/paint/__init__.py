"""Paints a scene as pixels or vectors. This folder uses Qt, but no widget. `formats/` has the picture formats."""
