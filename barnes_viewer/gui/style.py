"""The light and the dark theme of the window's widgets."""

from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication


class _Colour(NamedTuple):
    """One colour in both themes."""

    light: str
    dark: str

    def in_theme(self, dark: bool) -> str:
        return self.dark if dark else self.light


_Role = QPalette.ColorRole
_PALETTE = {
    _Role.Window: _Colour(light="#f3f4f5", dark="#21252b"),
    _Role.Base: _Colour(light="#ffffff", dark="#171a1f"),
    _Role.AlternateBase: _Colour(light="#f5f6f8", dark="#1e2228"),
    _Role.Button: _Colour(light="#fbfbfc", dark="#30353d"),
    _Role.ToolTipBase: _Colour(light="#ffffff", dark="#30353d"),
    _Role.Highlight: _Colour(light="#2f6fc4", dark="#4c8fe0"),
    _Role.Accent: _Colour(light="#2f6fc4", dark="#4c8fe0"),
    _Role.Link: _Colour(light="#2f6fc4", dark="#7db4f5"),
    _Role.HighlightedText: _Colour(light="#ffffff", dark="#ffffff"),
    _Role.PlaceholderText: _Colour(light="#626a75", dark="#9aa3af"),
    _Role.Mid: _Colour(light="#c9cdd3", dark="#444b55"),
}
_TEXT_ROLES = (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText)
_TEXT = _Colour(light="#1b2027", dark="#e8ebef")
_DISABLED_TEXT = _Colour(light="#9aa1ab", dark="#6c7480")
_BANNER = _Colour(light="#fff3d6", dark="#4a3a17")
#: Behind the controls that a lesson's step uses.
_HIGHLIGHT = _Colour(light="#ffe58f", dark="#5c4a10")
#: In presentation mode, the panels' words grow by only this part of what other text does. That leaves room for plots.
_PANEL_GROWTH = 0.5
#: The size of a note's text, as a fraction of the usual size.
_NOTE_SCALE = 0.9
#: A widget chooses its look by setting the property "role".
_SHEET = """
QLabel[role="note"] {{ font-size: {small}pt; color: {muted}; }}
QToolButton[role="heading"] {{ border: none; font-weight: bold; padding: 0; }}
QToolButton[role="subheading"] {{ border: none; padding: 0; }}
QToolButton[role="subheading"]:hover {{ color: {link}; }}
QToolButton[role="subheading"]:focus {{ text-decoration: underline; }}
QToolButton[role="link"]:disabled {{ color: {muted}; }}
QToolButton[role="link"] {{ border: none; padding: 0; color: {link}; }}
QToolButton[role="heading"]:focus, QToolButton[role="link"]:focus {{ text-decoration: underline; }}
QToolButton[role="field"] {{ border: 1px solid transparent; border-radius: 3px; padding: 0 2px; background: none; }}
QToolButton[role="field"][faint="true"]:!checked {{ color: {muted}; }}
QToolButton[role="field"]:checked {{ border-color: {link}; background: {base}; }}
QToolButton[role="field"]:hover, QToolButton[role="field"]:focus {{ border-color: palette(text); }}
QFrame[role="rule"] {{ border: none; border-bottom: 1px solid {mid}; }}
QFrame[role="card"] {{ background: {base}; border: 1px solid {mid}; border-radius: 5px; }}
QFrame[role="banner"] {{ background: {warning}; border: 1px solid #c98a1b; border-radius: 5px; }}
QFrame[role="warnings"] {{ background: {warning}; border-bottom: 1px solid #c98a1b; }}
QLabel[role="warning"] {{ background: {warning}; border: 1px solid #c98a1b; padding: 4px; }}
QFrame[role="lesson"] {{ background: {base}; border-bottom: 2px solid {link}; }}
QWidget[highlighted="true"] {{ background: {highlight}; border-radius: 4px; }}
QLabel[role="strong"] {{ font-weight: bold; }}
QProgressBar {{ border: none; background: {mid}; }}
QDockWidget QProgressBar {{ background: transparent; }}
QProgressBar::chunk {{ background: {link}; }}
"""
_LARGE_TEXT = """
QWidget {{ font-size: {large}pt; }}
QDockWidget[role="panel"], QDockWidget[role="panel"] QWidget {{ font-size: {panel}pt; }}
QToolButton[small="true"] {{ font-size: {usual}pt; }}
"""
#: Fusion's outline of an empty check box cannot be seen on a dark window. This one has the same size.
_DARK_CHECK_BOXES = """
QCheckBox::indicator:unchecked:enabled:!focus {{ background: {base}; border: 1px solid {outline}; }}
"""


def system_is_dark() -> bool:
    """Tell whether the desktop uses a dark theme."""
    hints = QApplication.styleHints()
    return hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark


def _palette(dark: bool) -> QPalette:
    colours = {role: QColor(colour.in_theme(dark)) for role, colour in _PALETTE.items()}
    palette = QPalette(colours[_Role.Button], colours[_Role.Window])
    for role, colour in colours.items():
        palette.setColor(role, colour)
    for role in _TEXT_ROLES:
        palette.setColor(role, QColor(_TEXT.in_theme(dark)))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED_TEXT.in_theme(dark)))
    for role in (_Role.Highlight, _Role.Accent):
        palette.setColor(QPalette.ColorGroup.Disabled, role, colours[_Role.Mid])
    return palette


def _style_sheet(dark: bool, text_scale: float) -> str:
    usual_size = QApplication.font().pointSizeF()
    font_size = text_scale * usual_size
    sheet = _SHEET.format(
        small=round(_NOTE_SCALE * font_size, 1),
        muted=_PALETTE[_Role.PlaceholderText].in_theme(dark),
        link=_PALETTE[_Role.Link].in_theme(dark),
        base=_PALETTE[_Role.Base].in_theme(dark),
        mid=_PALETTE[_Role.Mid].in_theme(dark),
        warning=_BANNER.in_theme(dark),
        highlight=_HIGHLIGHT.in_theme(dark),
    )
    if dark:
        sheet += _DARK_CHECK_BOXES.format(base=_PALETTE[_Role.Base].dark, outline=_DISABLED_TEXT.dark)
    if text_scale == 1:
        return sheet
    panel_size = usual_size + _PANEL_GROWTH * (font_size - usual_size)
    return sheet + _LARGE_TEXT.format(large=round(font_size, 1), panel=round(panel_size, 1), usual=usual_size)


def apply_style(dark: bool, text_scale: float = 1.0) -> str:
    """Set the application's palette, and return the window's style sheet."""
    QApplication.setPalette(_palette(dark))
    return _style_sheet(dark, text_scale)
