"""Reading text as people's editors and spreadsheets save it."""

import codecs
import contextlib
import locale
import os
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hivefront.errors import InputError

# An object from JSON, or a table from TOML. Whoever reads a value checks its type.
Document = dict[str, Any]

_BYTE_ORDER_MARKS = {  # UTF-32 comes first, because its mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "compressed",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich text document",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
# A Python file may name its encoding in one of its first two lines.
_CODING_COMMENT = re.compile(rb"(?:#.*\n|\s*\n)?[ \t]*#.*?coding[:=][ \t]*([-\w.]+)")
# Western words have an accent here and there; other scripts have nothing but high bytes.
_OTHER_SCRIPT = re.compile(rb"[\xc0-\xff]{4}|[\x80-\xff]{6}")
_SI_EXPONENTS = {"p": -12, "n": -9, "u": -6, "µ": -6, "m": -3, "k": 3, "M": 6, "G": 9}


def read_text(path: str | os.PathLike[str], limit_bytes: int, *, lossy: bool = False) -> str:
    """Return a file's text, with "\\n" for every kind of newline.

    Text that is not Unicode is read in this machine's Windows code page, or else as Western
    European. If it is neither, it is refused, or with `lossy` its letters become U+FFFD.
    """
    return text_of(read_bytes(path, limit_bytes), path, lossy)


def read_bytes(path: str | os.PathLike[str], limit_bytes: int) -> bytes:
    try:
        if Path(path).is_dir():
            raise InputError(f"Cannot read {path}: it is a folder.")
        with Path(path).open("rb") as stream:
            data = stream.read(limit_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(data) > limit_bytes:
        raise InputError(f"{path} is larger than the limit of {size_text(limit_bytes)}.")
    return data


def text_of(data: bytes, path: str | os.PathLike[str], lossy: bool) -> str:
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{path} is {kind}. Save it as plain text or CSV.")
    text = _decode(data, path, lossy)
    if _CONTROL_CHARACTER.search(text):
        raise InputError(f"{path} is not a text file.")
    # Tools that add a mark may add a second one, and DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def parse_toml(text: str) -> Document:
    """Parse TOML, and explain the usual mistakes with their line."""
    try:
        return tomllib.loads(text.replace("\xa0", " "))  # as pasted from a web page
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).partition(" (at ")
        lines = text.split("\n")
        found = re.match(r"line (\d+)", place)
        number = int(found[1]) if found else len(lines)
        line = lines[number - 1]
        start = sum(len(each) + 1 for each in lines[: number - 1])
        raise error_at(text, (start, start + len(line)), f"{_toml_advice(cause, line)}.") from None
    except (RecursionError, ValueError):
        raise InputError("It nests too deeply, or has a number that is too long.") from None


def _toml_advice(cause: str, line: str) -> str:
    if re.search("[“”„‘’]", line):
        return 'Use straight quotes ("), not curly ones'
    if line.lstrip().startswith("```"):
        return "Remove the lines of backticks around the text"
    if cause == "Cannot overwrite a value":
        return "This name is used twice"
    if cause.startswith("Illegal character '\\n'"):
        return "A closing quote is missing"
    unquoted = re.sub(r'"[^"]*"', "", line)
    if re.search(r"=\s*-?\d+,\d+\s*([,}#]|$)", unquoted):
        return "Write decimals with a point, and thousands with no separator"
    if prefixed := re.search(r"[=,\[]\s*(-?[\d.]+)([pnuµmkMG])\b", unquoted):
        number, prefix = prefixed.groups()
        plain = f"{number}e{_SI_EXPONENTS[prefix]}"
        return f"A number takes no prefix or unit: for {number}{prefix}, write {plain} or {number}"
    if re.fullmatch(r"[^=]+=\s*[-+]?[\d.]+([eE][-+]?\d+)? +[^\W\d]\S*\s*", line):
        return "Write the number alone. Its unit can follow as a comment, after a #"
    if re.fullmatch(r"""[^=]+=[^"'\[{]*""", line):
        return 'Text and formulas go in quotes: name = "…"'
    name = re.match(r"\s*(\w+)\s*=", line)
    if name and not name[1].isascii():
        return f'A name with such letters goes in quotes: "{name[1]}" = …'
    return cause


def error_at(text: str, span: tuple[int, int], message: str) -> InputError:
    line = text.count("\n", 0, span[0]) + 1
    return InputError(f"Line {line}: {message}", span=span)


@contextlib.contextmanager
def errors_in_file(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name at the start of any `InputError` about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}", error.field, error.span) from error


def size_text(count: int) -> str:
    """Write a number of bytes in the largest unit that divides it."""
    for unit, size in (("MB", 2**20), ("MB", 10**6), ("kB", 2**10), ("kB", 10**3)):
        if count % size == 0:
            return f"{count // size:,} {unit}"
    return f"{count:,} bytes"


def duration_text(seconds: float) -> str:
    """Write a duration with two significant digits, as in "3 hours"."""
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1)):
        if seconds >= 2 * length:
            rounded = float(f"{seconds / length:.2g}")
            return f"{rounded:,.0f} {unit}"
    return "a second"


def plural(noun: str, count: int) -> str:
    """Return the form of a regular noun that goes with `count`."""
    return noun if count == 1 else f"{noun}s"


def _decode(data: bytes, path: str | os.PathLike[str], lossy: bool) -> str:
    if encoding := _detected_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"{path} is not valid {encoding} text. Is it cut short?") from None
    encodings = ["utf-8"]
    local = locale.getencoding().lower()
    if local.startswith("cp") and local != "cp1252":
        encodings.append(local)
    damaged_utf8 = not data.decode("utf-8", "ignore").isascii()
    if not damaged_utf8 and not _OTHER_SCRIPT.search(data):
        encodings.append("cp1252")
    for encoding in encodings:
        with contextlib.suppress(UnicodeDecodeError, LookupError):
            return data.decode(encoding)
    if lossy or b"\0" in data:
        return data.decode("ascii", "replace")
    raise InputError(f"{path} is damaged, or in an unknown code page. Save it as UTF-8.")


def _detected_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if declared := _CODING_COMMENT.match(data[:400]):
        with contextlib.suppress(LookupError, UnicodeError):
            name = declared[1].decode()
            data.decode(name)
            return name
    # In UTF-16, each digit, space and newline has a zero byte, always on the same side.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data) // 10):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return None
