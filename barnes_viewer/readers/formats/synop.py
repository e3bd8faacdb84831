"""Raw SYNOP reports."""

from ..table import Table
from .format import Format

SYNOP = Format("SYNOP", suffixes=(), recognises=lambda source: False, read=lambda source: Table({}))
