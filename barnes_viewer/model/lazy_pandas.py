"""pandas as `pd`, imported when it is first used.

Importing it takes a sixth of a launch, and a short table of plain numbers and ISO times is read and drawn without it.
"""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

__all__ = ["MOST_ROWS_WITHOUT_PANDAS", "import_pandas", "is_pandas_imported", "pd"]

#: With more rows, pandas saves more time than it takes to import.
MOST_ROWS_WITHOUT_PANDAS = 100_000


def import_pandas() -> ModuleType:
    """Return pandas. If another thread is importing it, wait for that."""
    return importlib.import_module("pandas")


def is_pandas_imported() -> bool:
    """Tell whether pandas can be used at once, or nearly so."""
    return "pandas" in sys.modules


class _LazyPandas:
    def __getattr__(self, name: str) -> Any:
        return getattr(import_pandas(), name)


if TYPE_CHECKING:
    import pandas as pd
else:
    pd = _LazyPandas()
