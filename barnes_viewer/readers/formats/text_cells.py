"""Parsing the rows of a text table into columns with pandas, once their layout is known."""

import io
import warnings

import pandas as pd

from ...kernels.threads import current_monitor
from ...model.errors import Array, InputError
from ..infer.names import names_id_or_time
from .text_layout import BLANKS

#: pandas' exact parser is three times slower than its quick one, so a larger table always gets the quick one.
_EXACT_UP_TO_BYTES = 8_000_000
#: The quick parser is exact too for up to so many digits, if there is no exponent.
_EXACT_DIGITS = 15
#: These let pandas read a column with gaps as numbers. Rarer marks leave it as text, which `infer` reads later.
_COMMON_MISSING_MARKS = ["", "NA", "NaN", "nan", "N/A", "null", "-", "M", "MM"]


class _MonitoredStream(io.BytesIO):
    """Gives a header and then the body, and reports the progress so that the user can watch and cancel."""

    def __init__(self, header: bytes, body: bytes) -> None:
        super().__init__(body)
        self._unread_header = header
        self._size = max(len(body), 1)
        self._monitor = current_monitor()

    def read(self, size: int | None = -1, /) -> bytes:
        self._monitor(self.tell() / self._size)
        header = self._unread_header
        self._unread_header = b""
        return header or super().read(size)

    read1 = read


def _needs_exact_parser(body: bytes, decimal_mark: str) -> bool:
    """Tell whether the quick parser could get the last digit of a number wrong, in a table small enough to mind."""
    if len(body) > _EXACT_UP_TO_BYTES:
        return False
    to_shapes = bytes.maketrans(b"123456789E", b"000000000e")
    shapes = body.translate(to_shapes, delete=decimal_mark.encode())  # -12.5E3 becomes -000e0
    return b"0e" in shapes or b"0" * (_EXACT_DIGITS + 1) in shapes


def parse_columns(body: bytes, row_count: int, names: list[str], separator: str, decimal_mark: str) -> dict[str, Array]:
    """Return the columns of a text that holds only rows of data: as numbers where they are plain, and else as text."""
    # Ids and times stay text, since 007 is not 7.
    text_columns = [name for name in names if names_id_or_time(name)]
    # A header of our own tells pandas the width, even if the first row is short.
    header = separator.join(map(str, range(len(names)))) + "\n"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about columns of mixed types, which `infer` sorts out
            dataframe = pd.read_csv(
                _MonitoredStream(header.encode(), body),
                sep=r"\s+" if separator == BLANKS else separator,
                header=0,
                names=names,
                usecols=names,  # lets a row have further, empty cells
                index_col=False,
                dtype=dict.fromkeys(text_columns, object),
                decimal=decimal_mark,
                skipinitialspace=True,
                keep_default_na=False,
                na_values={name: [""] if name in text_columns else _COMMON_MISSING_MARKS for name in names},
                float_precision="round_trip" if _needs_exact_parser(body, decimal_mark) else None,
                encoding_errors="replace",
            )
    except (ValueError, OverflowError) as error:
        raise _unreadable(str(error).strip()) from None
    if len(dataframe) != row_count:
        raise _unreadable("its quotes do not pair up")
    return {name: dataframe[name].to_numpy() for name in names}


def _unreadable(reason: str) -> InputError:
    return InputError(f"Its rows cannot be read ({reason}); check the separators and quotes.")
