"""Text files in whatever encoding they were saved."""

import codecs

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
LEGACY_ENCODING = "cp1252"


def encoding_of(content: bytes) -> str:
    """The encoding that the bytes mark or fit; Windows' Western code page if they fit no other."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes, low_bytes in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high_bytes.count(0) > len(high_bytes) / 2 > 4 * low_bytes.count(0):
            return encoding
    if content.isascii():
        return "utf-8"
    # Legacy text is hardly ever valid UTF-8 by chance, so a few stray bytes do not outweigh the rest.
    text = content.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8" if 2 * text.count("\ufffd") <= beyond_ascii else LEGACY_ENCODING


def decode(content: bytes) -> str:
    return content.decode(encoding_of(content), errors="replace").replace("\ufeff", "")
