"""The command line. Each command is a module with `parser()` and `run(arguments)`.

The commands import most of the package only inside `run`, so that --help and a mistyped flag are answered quickly.
"""

import importlib
import os
import sys
from collections.abc import Sequence

from ..model.errors import InputError
from .terminal import EXIT_BAD_INPUT, EXIT_BROKEN_PIPE, EXIT_INTERRUPTED, print_problem

#: Without one of these as the first word, the command is `window`.
COMMANDS = ("inspect", "grid", "render", "reproduce")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    os.environ["PROJ_NETWORK"] = "OFF"  # or PROJ might download datum grids
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0] in COMMANDS:
        return _run_command(words[0], words[1:])
    from ..gui.startup import launching

    with launching():
        return _run_command("window", words)


def _run_command(name: str, words: list[str]) -> int:
    command = importlib.import_module(f".{name}", __name__)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # the terminal's encoding may lack σ or a station's name
    try:
        return command.run(command.parser().parse_args(words)) or 0
    except InputError as error:
        print_problem(error)
        return EXIT_BAD_INPUT
    except MemoryError:
        print_problem("There is not enough memory; use a coarser grid or a smaller file.")
        return EXIT_BAD_INPUT
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output at exit, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_BROKEN_PIPE
