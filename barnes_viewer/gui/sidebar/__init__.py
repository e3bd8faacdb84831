"""The controls beside the map, with a module for each section."""
