"""The layers of a chart."""
