"""A whole layer in one file, as docs/architecture.md describes it."""

from barnes_viewer.chart.layers.layer import Layer
from barnes_viewer.chart.marks import Stroke


def draw(drawing):
    highest = drawing.placed.stations.values.argmax()
    drawing.marks.strokes.append(Stroke("filled", drawing.placed.pixels[[highest]], dots=True))
    drawing.marks.legend.append(("filled", "highest report"))


LAYER = Layer("highest", "Highest report", "Mark the station with the highest value.", draw, order=85)
