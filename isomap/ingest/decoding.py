"""Bytes to text, in the one place that does so."""

import codecs
import re
import unicodedata

import charset_normalizer

from isomap.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1_000_000
_MOST_STRAY_NULS = 0.03
_CODE_FENCE = re.compile(r"(\s*)```\w*[ \t]*(\n.*\n)[ \t]*```\s*", re.DOTALL)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    if encoding is None and (mended := _nearly_utf8(data)):
        warn("The text is UTF-8 with a few damaged characters, which now read as \ufffd.")
        data = mended
    encoding = encoding or _marked_encoding(data) or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not a known encoding. Try utf-8, cp1252 or cp1253.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not valid {encoding}. Name the right one with --encoding.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if 0 < text.count("\x00") < len(text) * _MOST_STRAY_NULS and not re.search("[\x01-\x08]", text):
        text = text.replace("\x00", "\ufffd")
    if "\x00" in text:
        raise InputError("it is neither text nor a format that isomap knows. Save it as CSV, xlsx or GeoPackage.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Copied from a README or a message. The first line stays, blank, so that lines keep their numbers.
    fenced = _CODE_FENCE.fullmatch(text)
    return (fenced[1] + fenced[2] if fenced else text), encoding


def encoding_of_fields(data: bytes, presumed: str | None) -> str | None:
    """For the text of a table that names no encoding. None where `presumed` reads it rightly, as it does ASCII."""
    if data.isascii():
        return None
    if _decodes(data, "utf-8") or _nearly_utf8(data):
        return "utf-8"
    if (guess := _code_page(data)) == presumed:
        return None
    _warn_of_guess(guess)
    return guess


def _warn_of_guess(encoding: str) -> None:
    warn(f"The text is not Unicode and was read as {encoding}. If names look wrong, give --encoding.")


def _nearly_utf8(data: bytes) -> bytes | None:
    """A code page hardly ever forms valid UTF-8, so text that mostly does is UTF-8."""
    if _decodes(data, "utf-8") or _marked_encoding(data) not in (None, "utf-8-sig"):
        return None
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    return text.encode() if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged else None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeDecodeError, LookupError):
        return False
    return True


def _unmarked_encoding(data: bytes) -> str:
    if _decodes(data, "utf-8"):
        return "utf-8"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']((?![Uu][Tt][Ff])[\w.-]+)", data)
    if declared and _decodes(data, declared[1].decode()):
        return declared[1].decode()
    guess = _code_page(data)
    if b"\x00" not in data:
        _warn_of_guess(guess)
    return guess


def _code_page(data: bytes) -> str:
    """Statistical detectors need more prose than a site list has, so the commonest cases come first."""
    runs = re.findall(rb"[\x80-\xff]+", data[:_SAMPLE_BYTES])
    high = b"".join(runs)
    whole_words = sum(len(run) for run in runs if len(run) > 2) > len(high) / 3
    greek_numerals = re.search(rb"\b[VX]\xc9+(?![A-Za-z])", data[:_SAMPLE_BYTES])
    if (whole_words or greek_numerals) and _decodes(data, "cp1253"):
        greek = high.decode("cp1253")
        letters = sum(unicodedata.name(letter).startswith("GREEK") for letter in greek)
        if letters > 0.7 * len(greek) and greek.count("ΰ") < 0.01 * len(greek):
            return "cp1253"
    if _decodes(data, "cp932"):
        foreign = re.findall(r"[^\x00-\x7f]+", data[:_SAMPLE_BYTES].decode("cp932", "ignore"))
        if sum(bool(re.fullmatch("[\u3000-\u9fff]{2,}", word)) for word in foreign) > len(foreign) / 2:
            return "cp932"
    if not whole_words and _decodes(data, "cp1252"):
        return "cp1252"
    pages = ["cp1251", "cp932", "cp737", "cp1250", "cp1254", "mac_roman", "gb18030", "cp1252"]
    best = charset_normalizer.from_bytes(data, cp_isolation=pages).best()
    return best.encoding if best else "latin-1"
