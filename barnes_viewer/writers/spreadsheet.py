"""Keeps a user's text from becoming a formula in a spreadsheet."""

_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def as_text(cell: str) -> str:
    """Return the cell with a leading apostrophe if a spreadsheet might otherwise run it as a formula."""
    if cell.lstrip().startswith(_FORMULA_SIGNS) or cell.startswith(("\t", "\r")):
        return f"'{cell}"
    return cell
