"""What an input format is, and what it is given to read."""

from collections.abc import Callable
from dataclasses import dataclass

from ...model.lazy import cached_property
from ...model.read_options import ReadOptions
from ..encodings import Text, as_utf8
from ..table import Table


@dataclass(frozen=True)
class Source:
    """The bytes of a file or of an archive's member, with the user's options for reading them."""

    data: bytes
    #: The sheet, member or list that the user chose.
    sheet: str | None
    #: The user's other options, such as the decimal mark.
    options: ReadOptions
    #: Reads another source in whichever format it has. An archive calls it for what it unpacks.
    read_any: Callable[["Source"], Table]
    #: The number of archives around these bytes.
    depth: int = 0
    #: Returns the bytes of the file beside this one that has a suffix such as ".dbf", or None if there is none.
    sidecar: Callable[[str], bytes | None] = lambda suffix: None

    @cached_property
    def text(self) -> Text:
        """The bytes as text. They are converted only once, however many formats look at them."""
        return as_utf8(self.data, self.options.encoding)


@dataclass(frozen=True)
class Format:
    """An input format. To add one, write a module that defines a `Format`, and enter that in `FORMATS`."""

    #: As messages name it.
    name: str
    #: The usual endings of its files, such as ".csv". They serve only the Open dialog's filter.
    suffixes: tuple[str, ...]
    #: Tells from the signature in the content whether a source has this format.
    recognises: Callable[[Source], bool]
    #: Returns the table, or raises InputError with the cause and a remedy.
    read: Callable[[Source], Table]
