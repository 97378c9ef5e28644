"""From bytes to text, in the one place that readers share."""

import codecs

import charset_normalizer

from solver.model.errors import InputError

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNMARKED = ["utf_16_le", "utf_16_be", "cp1252", "cp932", "gb18030"]


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    stated = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(stated)
        if "\0" not in text:
            return text, []
    except UnicodeDecodeError:
        pass
    guess = charset_normalizer.from_bytes(data, cp_isolation=_UNMARKED).best()
    if guess is None or "\0" in str(guess):
        raise InputError("This is not a text file, or its encoding is unknown. Save it as UTF-8.")
    return str(guess), [f"The file is not UTF-8; it was read as {guess.encoding}."]
