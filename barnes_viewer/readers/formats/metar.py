"""Raw METAR reports."""

from ..table import Table
from .format import Format

METAR = Format("METAR", suffixes=(), recognises=lambda source: False, read=lambda source: Table({}))
