"""The child's end of `sides.Side`. It runs in either version."""

import json
import sys
from pathlib import Path


def _send(value: object) -> None:
    print(json.dumps(value), flush=True)


def serve(subject: object) -> None:
    """Say where the package was imported from, then call the methods of `subject` that the parent asks for."""
    import barnes_viewer

    _send(str(Path(barnes_viewer.__file__).resolve().parent))
    for line in sys.stdin:
        method, arguments = json.loads(line)
        _send(getattr(subject, method)(*arguments))
