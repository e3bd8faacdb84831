"""From a scene to pixels, PDF or SVG. This folder uses Qt, but no widget."""
