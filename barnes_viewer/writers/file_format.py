"""What every output format has in common: its suffixes and its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ..model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class FileFormat:
    #: In lower case and with the dot. The first is the usual one.
    suffixes: tuple[str, ...]
    #: Such as "GeoTIFF".
    name: str
    #: What the file holds, such as "Grid".
    content: str

    @property
    def suffix(self) -> str:
        return self.suffixes[0]

    @property
    def title(self) -> str:
        """The format's entry in the export dialog."""
        return f"{self.content}: {self.name}"


AnyFormat = TypeVar("AnyFormat", bound=FileFormat)


def format_of(path: str, formats: Sequence[AnyFormat]) -> AnyFormat:
    """Return the format that the path's suffix names, or raise InputError."""
    suffix = Path(path).suffix.lower()
    for file_format in formats:
        if suffix in file_format.suffixes:
            return file_format
    raise InputError(f"The format of {path} is not clear; end its name with {list_suffixes(formats)}.")


def list_suffixes(formats: Sequence[FileFormat]) -> str:
    """Return the formats' usual suffixes for use in a sentence, such as ".png, .pdf or .svg"."""
    *others, last = (file_format.suffix for file_format in formats)
    return f"{', '.join(others)} or {last}" if others else last
