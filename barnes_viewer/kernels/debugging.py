"""The switch for the mode that `bounds` describes. It is read once, on import."""

import os

CHECK_BOUNDS = os.environ.get("BARNES_VIEWER_CHECK_BOUNDS", "") not in ("", "0")
