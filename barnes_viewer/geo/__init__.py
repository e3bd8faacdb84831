"""Geometry on the globe: projections, regions, distances, map lines, and lengths and positions as text."""
