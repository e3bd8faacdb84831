"""Following the advice in a message, as a user would."""

import json
import re
import shlex

from barnes_viewer.cli import main

_FLAG_WITH_VALUE = re.compile(r"""--[a-z-]+ (?:(?:'[^']*'|"[^"]*")+|[^\s,;]+)""")


def remedies(message):
    """Return each alternative that the message advises, as a list of command-line words."""
    advice = message.strip().rpartition("; ")[2].removesuffix(".")
    alternatives = [_FLAG_WITH_VALUE.findall(alternative) for alternative in re.split(r" or (?=--|give )", advice)]
    return [shlex.split(" ".join(flags)) for flags in alternatives if flags]


def inspect(capsys, *words):
    """Return the JSON of `inspect`, which must succeed."""
    status = main(["inspect", *words, "--json"])
    output = capsys.readouterr()
    assert status == 0, output.err
    return json.loads(output.out)


def refusal(capsys, *words):
    """Return the message with which `inspect` refuses."""
    assert main(["inspect", *words]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    return output.err
