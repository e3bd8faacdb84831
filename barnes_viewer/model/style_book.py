"""The styles of all quantities: those that ship, as the user's own file changes them."""

import contextlib
import dataclasses
import functools
import os
import tomllib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .errors import InputError, one_of
from .quantities import quantity_named
from .quantity_style import QuantityStyle, with_entry
from .shipped import shipped
from .units import can_convert, convertible_units

_SECTIONS = ("quantity", "column")
_FOLDER_VARIABLES = ("XDG_CONFIG_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA", "HOME")
Entry = dict[str, Any]


@dataclass(eq=False)
class StyleBook:
    """The entries of the files of styles, each list with the shipped entry first."""

    quantities: dict[str, list[Entry]] = field(default_factory=dict)
    #: By the column's name in lower case.
    columns: dict[str, list[Entry]] = field(default_factory=dict)
    #: A sentence on each mistake in the user's file.
    mistakes: list[str] = field(default_factory=list)
    _styles: dict[tuple[str, str], QuantityStyle] = field(default_factory=dict)

    def _with_entries(self, style: QuantityStyle, entries: list[Entry], heirs: tuple[str, ...]) -> QuantityStyle:
        """Return a style as some entries change it. `heirs` are the quantities that are waiting for it."""
        for entry in entries:
            if "like" in entry and entry["like"] not in heirs:
                model = self._with_entries(QuantityStyle(), self.quantities[entry["like"]], (*heirs, entry["like"]))
                style = dataclasses.replace(model, title=style.title)
            style = with_entry(style, entry)
        return style

    def style(self, quantity: str, column: str = "") -> QuantityStyle:
        """Return the style of a quantity, as the entries for a column change it."""
        key = quantity, column.casefold()
        if key not in self._styles:
            style = self._with_entries(QuantityStyle(), self.quantities.get(quantity, []), heirs=(quantity,))
            self._styles[key] = self._with_entries(style, self.columns.get(column.casefold(), []), heirs=())
        return self._styles[key]

    def column_title(self, column: str) -> str:
        """Return the title that an entry gives to this very column, or ""."""
        titles = [entry["title"] for entry in self.columns.get(column.casefold(), []) if "title" in entry]
        return titles[-1] if titles else ""

    def customary_unit(self, quantity: str, column: str, unit: str) -> str:
        """Return the unit in which a chart shows a column that the file has in `unit`."""
        style = self.style(quantity, column)
        if style.unit and unit not in style.keep_units and can_convert(unit, style.unit):
            return style.unit
        return unit


def _check_key(book: StyleBook, quantity: str, key: str, value: Any) -> None:
    """Raise InputError if one key of the user's entry cannot be used. `quantity` is "" for a column's entry."""
    if key == "like":
        one_of("quantity", str(value), book.quantities)
        return
    unit = with_entry(QuantityStyle(), {key: value}).unit
    usual_unit = quantity_named(quantity).unit
    if unit and usual_unit and not can_convert(usual_unit, unit):
        raise InputError(f"{unit} is no unit of {quantity}; choose among {', '.join(convertible_units(usual_unit))}.")


def _add_entry(book: StyleBook, section: str, name: str, entry: Any, path: Path) -> None:
    """Add an entry of the user's file without its faulty keys, and note each mistake."""
    quantity = name if section == "quantity" else ""
    where = f'{path}, [{section}."{name}"]'
    try:
        if section == "quantity":
            one_of("quantity", name, book.quantities)
        if not isinstance(entry, dict):
            raise InputError("It is not a table; put its keys under a heading in square brackets.")
        if "unit" in entry:  # without it, the entry's numbers would mean something else
            _check_key(book, quantity, "unit", entry["unit"])
    except InputError as error:
        book.mistakes.append(f"{where} is left out: {error}")
        return
    usable = {}
    for key, value in entry.items():
        try:
            _check_key(book, quantity, key, value)
        except InputError as error:
            book.mistakes.append(f"A key of {where} is left out: {error}")
        else:
            usable[key] = value
    if section == "quantity":
        book.quantities[name].append(usable)
    else:
        book.columns.setdefault(name.casefold(), []).append(usable)


def _add_user_file(book: StyleBook, path: Path) -> None:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        book.mistakes.append(f"{path} cannot be read ({error.strerror}), so it is left out; mend or remove it.")
        return
    except (ValueError, RecursionError) as error:
        book.mistakes.append(f"{path} is not valid TOML in UTF-8 ({error}), so it is left out; mend that place.")
        return
    for section, entries in table.items():
        if section in _SECTIONS and isinstance(entries, dict):
            for name, entry in entries.items():
                _add_entry(book, section, name, entry, path)
        else:
            book.mistakes.append(
                f'{section!r} in {path} is left out; begin an entry with [quantity."name"] or [column."name"].'
            )


@functools.lru_cache(maxsize=2)
def _read_book(user_path: Path | None, stamp: tuple[int, int] | None) -> StyleBook:
    """Read the files. `stamp` tells the cache when the user's has changed."""
    table = tomllib.loads((shipped("resources") / "styles.toml").read_text(encoding="utf-8"))
    book = StyleBook(
        quantities={name: [entry] for name, entry in table["quantity"].items()},
        columns={name: [entry] for name, entry in table["column"].items()},
    )
    if user_path:
        _add_user_file(book, user_path)
    return book


@functools.lru_cache(maxsize=1)
def _user_path(environment: tuple[str | None, ...]) -> Path:
    """Ask platformdirs, which is too slow for every frame. `environment` tells the cache when to ask again."""
    import platformdirs

    return platformdirs.user_config_path("barnes-viewer", appauthor=False) / "styles.toml"


def user_styles_path() -> Path:
    """Return where the user's own file of styles is looked for."""
    return _user_path(tuple(os.environ.get(name) for name in _FOLDER_VARIABLES))


_held_book: ContextVar[StyleBook | None] = ContextVar("held_book", default=None)


def style_book() -> StyleBook:
    """Return the styles. The user's file is read again whenever it has changed."""
    if held := _held_book.get():
        return held
    path = user_styles_path()
    try:
        status = path.stat()
    except OSError:
        return _read_book(None, None)
    return _read_book(path, (status.st_mtime_ns, status.st_size))


@contextlib.contextmanager
def styles_held() -> Iterator[None]:
    """Look at the user's file only once for all that this thread does in the block. A frame asks many times."""
    token = _held_book.set(style_book())
    try:
        yield
    finally:
        _held_book.reset(token)
