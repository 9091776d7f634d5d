"""Text files in whatever encoding they were saved."""

import codecs
import re
from collections.abc import Callable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 2**20
_WORD = re.compile(rb"[^\x00-\x2f:-?]+")
_LONG_TEXT_BYTES = 500
_SYMBOLS = "µ°±²³¹×·–—\u2018’“”€№\xa0"


def encoding_of(content: bytes) -> str:
    """The encoding that the bytes mark or fit; the likeliest code page if they are not Unicode."""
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
    return "utf-8" if 2 * text.count("\ufffd") <= beyond_ascii else _code_page(content)


def decode(content: bytes) -> str:
    return content.decode(encoding_of(content), errors="replace").replace("\ufeff", "")


def _code_page(content: bytes) -> str:
    """The code page in which the words beyond ASCII are most ordinary.

    charset-normalizer needs running text. On the few words of a table it takes GBK for Korean and "µm" for
    Big5, so it decides only between equally ordinary readings of a longer text, or where none is ordinary.
    """
    from charset_normalizer import from_bytes

    words = [word for word in dict.fromkeys(_WORD.findall(content[:_SAMPLE_BYTES])) if not word.isascii()]
    if not words:
        lines = (line for line in content.splitlines() if not line.isascii())
        words = [word for word in _WORD.findall(next(lines)) if not word.isascii()]
    sample = b" ".join(words[:200])
    shares = {page: _ordinary_share(sample.decode(page, "replace"), test) for page, test in _PAGES.items()}
    best = max(shares.values())
    likeliest = [page for page, share in shares.items() if share == best]
    # Korean always reads as common Chinese too, but Chinese soon strays from Hangul.
    if "cp949" in likeliest and "gb18030" in likeliest and len(set(sample.decode("cp949", "ignore"))) > 9:
        return "cp949"
    if best > 0.7 and (len(likeliest) == 1 or len(sample) < _LONG_TEXT_BYTES):
        return likeliest[0]
    match = from_bytes(sample, cp_isolation=list(_PAGES) if len(sample) < _LONG_TEXT_BYTES else None).best()
    return likeliest[0] if match is None or match.encoding.startswith("utf") else match.encoding


def _ordinary_share(text: str, is_ordinary: Callable[[str], bool]) -> float:
    words = text.split(" ")
    return sum(map(is_ordinary, words)) / len(words)


def _latin(letters: str) -> Callable[[str], bool]:
    """Accented letters come one or two at a time, among plain ones."""
    accented = f"[{letters}{letters.upper()}]{{1,3}}"
    word = re.compile(
        rf"(?:[ -~{_SYMBOLS}]|(?<=[A-Za-z]){accented}(?![^ -~])|(?<![^ -~]){accented}(?=[A-Za-z]))+"
    )
    return lambda text: word.fullmatch(text) is not None


def _alphabet(lower: str, upper: str) -> Callable[[str], bool]:
    word = re.compile(rf"(?:[\d_{_SYMBOLS}]|(?<![{lower}{upper}])(?:[{upper}]?[{lower}]+|[{upper}]+))+")
    return lambda text: word.fullmatch(text) is not None


def _common(standard: str, *first_bytes: range) -> Callable[[str], bool]:
    """East Asian standards keep punctuation and their everyday characters in a few blocks."""

    def is_common(sign: str) -> bool:
        code = sign.encode(standard, "ignore")
        return sign.isascii() or (len(code) == 2 and any(code[0] in block for block in first_bytes))

    return lambda text: all(map(is_common, text))


# In order of preference.
_PAGES = {
    "cp1252": _latin("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœš"),
    "cp1251": _alphabet("\u0430-яёіїєґ", "\u0410-ЯЁІЇЄҐ"),
    "gb18030": _common("gb2312", range(0xA1, 0xA4), range(0xA6, 0xA7), range(0xB0, 0xD8)),
    "cp949": _common("euc_kr", range(0xA1, 0xA4), range(0xB0, 0xC9)),
    "cp932": _common("shift_jis", range(0x81, 0x99)),
    "big5": _common("big5", range(0xA1, 0xC7)),
    "cp1250": _latin("áäąăâćčďéęěíîĺľłńňóôöőŕřśšşťţúůüűýźżž"),
    "cp1254": _latin("çğıİöşüâîû"),
    "cp1253": _alphabet("ά-ώ", "Ά-Ϋ"),
}
