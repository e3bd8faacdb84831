"""The whole text of a chart's captions, which a narrow map cuts short."""

import html
import textwrap

from ..chart.scene import Scene

#: In characters. Left to itself, Qt would wrap the tooltip into a narrow column.
_LINE_LENGTH = 90


def caption_tip(scene: Scene, y: float) -> str:
    """Return the tooltip's markup for a height in the chart: the title above the map, the legend below it, else ""."""
    area = scene.canvas.area
    lines = []
    if y < area.top:
        lines = [scene.title, scene.subtitle]
    elif y > area.bottom:
        lines = [key.text for key in scene.field_keys] + [text for _, text in scene.legend]
    text = "\n".join(textwrap.fill(line, _LINE_LENGTH) for line in lines if line)
    return f'<p style="white-space: pre">{html.escape(text)}</p>' if text else ""
