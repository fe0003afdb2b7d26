"""Text as people save it, turned into the one form that the parsers see."""

import codecs
import re
import unicodedata
from contextlib import suppress

import numpy as np

from fastbta.errors import InputError
from fastbta.io.messages import at_line, guess, line_at
from fastbta.io.options import is_encoding
from fastbta.notices import Notice

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark begins this one
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
# Five 32-bit numbers in either byte order (type, rows, columns, 0 or 1, name's length), and a name.
MATLAB_4 = re.compile(
    rb"(?s)(?:..\0\0.{8}[\0\1]\0{3}[^\0]\0{3}|\0\0...{8}\0{3}[\0\1]\0{3}[^\0])[ -~]+\0"
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class EmptyFileError(InputError):
    """The file holds nothing but blanks."""


def is_text(data: bytes) -> bool:
    if MATLAB_4.match(data):  # its numbers may hold no control byte but NUL, as padded text does
        return False
    return _marked_encoding(data) is not None or not _BINARY.search(data, 0, 1024)


def plain_text(data: bytes, encoding: str | None) -> tuple[bytes, tuple[Notice, ...]]:
    """UTF-8 with composed accents, "\\n" line ends and no NUL; and any notice of a guess."""
    encoding = _marked_encoding(data) or encoding
    notices: tuple[Notice, ...] = ()
    if encoding or not (data.isascii() or _is_plain_latin(data)):
        try:
            text = data.decode(encoding or _declared_encoding(data))
        except UnicodeError as error:
            line = line_at(data, getattr(error, "start", 0))
            if encoding and not data.startswith(codecs.BOM_UTF8):
                raise at_line(
                    line, f"the text is not valid {encoding}: it is truncated or encoded otherwise"
                ) from None
            text, notices = _as_windows_text(data), (_code_page_guess(line),)
        data = unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode(errors="replace")
    if b"\r" in data:
        data = _with_newlines(data)
    data = data.replace(b"\0", b"").removesuffix(b"\x1a")
    data = _without_wrapping(data)
    if not data or data.isspace():
        raise EmptyFileError("the file is empty")
    return data, notices


def _code_page_guess(line: int) -> Notice:
    return guess(
        "guessed encoding",
        f"line {line} is not UTF-8 and was read as Windows-1252; if labels look wrong, "
        "name the code page with ",
        {"encoding": ...},
    )


def _is_plain_latin(data: bytes) -> bool:
    """Whether it is UTF-8 with no letter from U+0300 on, where accents that compose begin."""
    with suppress(UnicodeError):
        return bool(np.frombuffer(data, dtype=np.uint8).max() < 0xCC and data.decode())
    return False


def _with_newlines(data: bytes) -> bytes:
    characters = np.frombuffer(data, dtype=np.uint8)
    is_lone_return = characters == ord("\r")
    is_lone_return[:-1] &= characters[1:] != ord("\n")
    if not is_lone_return.any():  # as from Windows; one byte is far quicker to find than two
        return data.replace(b"\r", b"")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _without_wrapping(data: bytes) -> bytes:
    """Without the colour codes of a terminal or the fence of Markdown. Lines keep their numbers."""
    if b"\x1b" in data:
        data = re.sub(rb"\x1b\[[0-9;]*m", b"", data)
    return re.sub(rb"(?m)^```\w*$", b"", data) if data.startswith(b"```") else data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:32:2], data[1:32:2]
    for letters, zeros, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if len(zeros) > 2 and all(letters) and not any(zeros):
            return encoding
    return None


def _declared_encoding(data: bytes) -> str:
    """XML names its encoding, but editors that save it as UTF-8 leave the name as it was."""
    declared = _DECLARED.match(data)
    name = declared[1].decode().lower() if declared else "utf-8"
    if name.startswith("utf") or not is_encoding(name):
        return "utf-8"
    return "utf-8" if data.decode(errors="ignore").encode() == data else name


def _as_windows_text(data: bytes) -> str:
    """UTF-8 where it is valid, so that one stray byte does not spoil the other labels."""
    strays = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
        for byte in range(128, 256)
    }
    return data.decode(errors="surrogateescape").translate(strays)
