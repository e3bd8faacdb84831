"""What the commands tell the terminal: messages that are safe to print, and exit statuses."""

import sys

EXIT_BROKEN_PIPE = 1
EXIT_BAD_INPUT = 2
#: As a shell reports Ctrl+C: 128 plus the number of SIGINT.
EXIT_INTERRUPTED = 130


def printable(text: object) -> str:
    """Return the text on one line, without the control characters that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def print_problem(problem: object) -> None:
    """Print an error or a warning as one line on standard error."""
    print(f"barnes-viewer: {printable(problem)}", file=sys.stderr)
