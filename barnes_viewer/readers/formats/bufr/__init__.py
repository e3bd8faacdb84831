"""WMO BUFR, decoded with ecCodes: surface reports or soundings. A message holds one subset or many, each a report."""

import re
from collections import Counter

from ....model.errors import InputError
from ....model.file_errors import listing
from ...table import Table, check_size
from ..format import Format, Source
from ..isolated import decode_in_subprocess
from . import soundings, surface
from .decoder import Decoder
from .messages import SOUNDINGS, SURFACE, UNSTATED, Message, split_messages
from .stations import Report, without_corrected

#: "BUFR", three bytes for the length of the message, and the edition.
_SIGNATURE = re.compile(rb"BUFR[\x00-\x1f][\x00-\xff]{2}[\x02-\x04]")
#: A bulletin's heading may come before the first message.
_BYTES_SEARCHED = 1000
_DAMAGED = "damaged message"


def _choose_kind(counts: Counter[str], wanted: str | None) -> str:
    """Return the kind of message to read: the wanted one, or else the more frequent of those that can be mapped."""
    readable = [kind for kind in (SURFACE, SOUNDINGS) if counts[kind]]
    if wanted in readable:
        return wanted
    if readable:
        return max(readable, key=lambda kind: counts[kind])
    if counts and not counts[UNSTATED]:
        raise InputError(
            f"It holds BUFR messages of another kind ({listing(counts)}), and only surface reports and soundings "
            "are read; save them as a table."
        )
    return UNSTATED


def _decode_reports(messages: list[Message], kind: str, dropped: Counter[str]) -> list[Report]:
    """Return the reports in the messages of one kind, and count the other messages."""
    decoder = Decoder(soundings.ELEMENTS if kind == SOUNDINGS else surface.ELEMENTS)
    report_of = soundings.report_of if kind == SOUNDINGS else surface.report_of
    reports: list[Report] = []
    for message in messages:
        if message.kind != kind:
            dropped[f"message of another kind ({message.kind})"] += 1
            continue
        subsets = decoder.subsets(message.data)
        if subsets is None:
            dropped[_DAMAGED] += 1
        else:
            reports += [report_of(subset, message) for subset in subsets]
            check_size(len(reports))
    return reports


def _decode(data: bytes, wanted_kind: str | None) -> Table:
    found = list(split_messages(data))
    messages = [message for message in found if message]
    dropped = Counter({_DAMAGED: len(found) - len(messages)})
    counts = Counter(message.kind for message in messages)
    kind = _choose_kind(counts, wanted_kind)
    reports = _decode_reports(messages, kind, dropped)
    if not any("latitude" in report.values and "longitude" in report.values for report in reports):
        raise InputError(
            f"No BUFR message in it has a position ({dropped[_DAMAGED]} cannot be decoded); fetch it again."
        )

    current = without_corrected(reports)
    dropped["replaced by a correction"] = len(reports) - len(current)
    table = soundings.table_of(current) if kind == SOUNDINGS else surface.table_of(current)
    table.dropped += dropped
    table.notes += sorted({note for report in current for note in report.notes})
    if counts[SURFACE] and counts[SOUNDINGS]:
        table.sheets = (SURFACE, SOUNDINGS)
        other = SOUNDINGS if kind == SURFACE else SURFACE
        table.notes.append(f"It holds both surface reports and soundings; for the others give --sheet {other}.")
    return table


def _is_bufr(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.data[:_BYTES_SEARCHED]))


def _read_bufr(source: Source) -> Table:
    return decode_in_subprocess(_decode, source.data, source.sheet, format_name="BUFR")


BUFR = Format("BUFR", suffixes=(".bufr",), recognises=_is_bufr, read=_read_bufr)
