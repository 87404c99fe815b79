"""From bytes to text, and from users' text to what is safe to show."""

import codecs
import json
import re
import unicodedata

from crewroute.support.errors import InputError

#: As much of a file as is needed to tell its kind.
HEAD_LENGTH = 2**16

_FOREIGN_FILES = {
    b"%PDF-": "a PDF, not a text file",
    b"\x1f\x8b": "a gzip archive, not a text file: unpack it first",
}
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Control codes, line separators, overrides of the writing direction, and what UTF-8 or XML lacks.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]")


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252."""
    for signature, kind in _FOREIGN_FILES.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}")
    if data in (b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        raise InputError("the file is empty")  # which Beautiful Soup would log as a failure
    from bs4.dammit import UnicodeDammit  # slow to import, and a built-in instance needs none

    # Latin-1 takes any bytes, so it never comes to a statistical guess, which misreads tables.
    encodings = [json.detect_encoding(data), "windows-1252", "latin-1"]
    text = UnicodeDammit(data, user_encodings=encodings).unicode_markup or ""
    text = text.rstrip("\0\x1a")  # DOS ended its files with Ctrl-Z
    head = text[:HEAD_LENGTH]
    if "\0" in head or len(_BINARY.findall(head)) > 2 + len(head) // 100:
        raise InputError("this is not a text file: it holds NUL or other binary bytes")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def printable(text: str) -> str:
    """`text` on one line, with nothing that a terminal would obey."""
    return _UNPRINTABLE.sub(" ", text)


def tidy(text: str) -> str:
    """A cell as its author sees it, so that two that look the same are the same."""
    visible = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\xa0", " ")
    return unicodedata.normalize("NFC", printable(visible)).strip()


def quoted(text: str) -> str:
    """A value as a message shows it."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
