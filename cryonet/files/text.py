"""Reading a text file whatever program saved it."""

import codecs
import os
import re
import stat

from cryonet.errors import FileError, ParameterError

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Without a mark, the zero bytes of the first characters give a wide encoding away.
_ZERO_PATTERNS = {
    rb"([^\0]\0\0\0){2}": "utf-32-le",
    rb"(\0\0\0[^\0]){2}": "utf-32-be",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls)",
    b"\x1f\x8b": "compressed with gzip",
}


def read_text(path: FilePath, max_bytes: int, encoding: str | None = None, *, western: bool = False) -> str:
    """The text of a regular file of at most `max_bytes`; see `decoded`."""
    return decoded(path, read_bytes(path, max_bytes), encoding, western=western)


def decoded(path: FilePath, data: bytes, encoding: str | None = None, *, western: bool = False) -> str:
    """The text in a file's bytes, with "\\n" ending its lines.

    A byte-order mark decides the encoding. Without one it is `encoding`, or else UTF-8, -16 or -32.
    `western` also admits Windows-1252 where letters beyond ASCII are sparse, as in "Wärme (µW)".
    """
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise FileError(f"{path} is {kind}, not text. Unpack it, or save it as plain text.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    wide = next((name for pattern, name in _ZERO_PATTERNS.items() if re.match(pattern, data)), None)
    chosen = marked or encoding or wide or "utf-8"
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        if western and not (marked or encoding or wide) and _looks_western(data):
            text = data.decode("cp1252")
        else:
            line = (
                _with_plain_newlines(data[: error.start].decode("latin-1").replace("\0", "")).count("\n") + 1
            )
            fix = "The file is damaged" if marked else "Pass encoding= (such as 'cp1252' or 'shift_jis')"
            raise FileError(
                f"{path}, line {line}: this is not valid {chosen}. {fix}; or save it as UTF-8."
            ) from None
    except (LookupError, TypeError, ValueError):
        raise ParameterError(
            f"encoding must name a text encoding, such as 'cp1252', not {encoding!r}."
        ) from None
    text = _with_plain_newlines(text).lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z.
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileError(
            f"{path}, line {line}: a zero byte, so the file is damaged or not text. Save it as UTF-8."
        )
    return text


def read_bytes(path: FilePath, max_bytes: int) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise ParameterError(f"path must be a file's name, not {type(path).__name__}.")
    try:
        status = os.stat(path)
        # Checked before opening, since opening a pipe would wait for a writer.
        if not stat.S_ISREG(status.st_mode):
            raise FileError(f"{path} is a folder, pipe or device. Give the name of a regular file.")
        if status.st_size <= max_bytes:
            with open(path, "rb") as file:
                data = file.read(max_bytes + 1)
            if len(data) <= max_bytes:
                return data
    except (OSError, ValueError) as error:
        raise FileError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    raise FileError(
        f"{path} is larger than the limit of {max_bytes:,} bytes. Keep only the part that you need."
    )


def _looks_western(data: bytes) -> bool:
    """No runs of high bytes as in other scripts, no bytes that Windows-1252 lacks, and no UTF-8 pairs."""
    return not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3\xce][\x80-\xbf]", data)


def _with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
