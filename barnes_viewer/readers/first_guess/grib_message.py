"""The messages of a GRIB file, as ecCodes decodes them."""

import tempfile
from collections.abc import Generator
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ..table import check_size

#: ecCodes writes this where a node has no value. Its own default, 9999, is a possible height or visibility.
_MISSING = 1e36


def _import_eccodes() -> Any:
    try:
        import eccodes
    except (ImportError, RuntimeError):
        raise InputError("Reading GRIB needs ecCodes; install it with: pip install eccodes") from None
    return eccodes


class Message:
    """One open field of a GRIB file. A `key` is ecCodes' name for something in it."""

    def __init__(self, handle: int) -> None:
        self._eccodes = _import_eccodes()
        self._handle = handle

    def has(self, key: str) -> bool:
        """Tell whether the message gives a value for the key."""
        is_defined = self._eccodes.codes_is_defined(self._handle, key)
        return bool(is_defined and not self._eccodes.codes_is_missing(self._handle, key))

    def is_set(self, key: str) -> bool:
        """Tell whether the message has this flag, and it is on."""
        return bool(self._eccodes.codes_is_defined(self._handle, key) and self.integer(key))

    def text(self, key: str) -> str:
        return str(self._eccodes.codes_get_string(self._handle, key))

    def integer(self, key: str) -> int:
        return int(self._eccodes.codes_get_long(self._handle, key))

    def number(self, key: str) -> float:
        return float(self._eccodes.codes_get_double(self._handle, key))

    def numbers(self, key: str) -> Array:
        return np.asarray(self._eccodes.codes_get_double_array(self._handle, key))

    def values(self) -> Array:
        """Return the values in the order in which they are stored, with NaN where there is none."""
        check_size(max(self.integer("numberOfDataPoints"), self._eccodes.codes_get_size(self._handle, "values")))
        self._eccodes.codes_set(self._handle, "missingValue", _MISSING)
        values = self.numbers("values")
        return np.where(np.abs(values) < _MISSING, values, np.nan)


def messages_in(data: bytes) -> Generator[Message | None, None, None]:
    """Yield each field, which stays open until the next is asked for, and None for a damaged message."""
    eccodes = _import_eccodes()
    # NCEP packs both components of the wind into one message, and ecCodes parts them only when it reads a file.
    eccodes.codes_grib_multi_support_on()
    failures_left = data.count(b"GRIB")
    with tempfile.TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        try:
            while failures_left:
                try:
                    handle = eccodes.codes_grib_new_from_file(file)
                except eccodes.CodesInternalError:
                    failures_left -= 1
                    yield None
                    continue
                if handle is None:
                    return
                try:
                    yield Message(handle)
                finally:
                    eccodes.codes_release(handle)
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)
