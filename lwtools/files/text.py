"""Bytes -> text, in blocks of whole lines, so that a large table is never held as one string."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

_MARKS = {  # UTF-32's mark begins with UTF-16's, so it is tried first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOK_ALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2212": "-", "\x0c": "\n"}
_LOOK_ALIKES |= dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)}
_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 32))]


def decode(chunks: Iterator[bytes], notices: list[str]) -> Iterator[str]:
    """Blocks that end with a line, with plain line endings and without invisible characters."""
    line = 1
    for block in _whole_lines(_characters(chunks, notices)):
        block = plain(block.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))
        if control := next((character for character in _CONTROLS if character in block), None):
            line += block.count("\n", 0, block.index(control))
            raise ValueError(
                f"this is a binary file of no known format, or text with a stray {control!r} on line {line}. "
                "Save the network as CSV or GraphML."
            )
        line += block.count("\n")
        yield block


def plain(text: str) -> str:
    """One spelling for characters that look alike."""
    for character, usual in _LOOK_ALIKES.items():
        text = text.replace(character, usual)
    return unicodedata.normalize("NFC", text)


def _encoding(start: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return marked
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if abs(even - odd) > len(start[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"\s*<\?xml[^>]{0,80}encoding=.((?!utf)[\w-]+)", start, re.I)
    is_utf8 = not _UNDECODED.search(start.decode("utf-8", "surrogateescape")[:-3])
    return declared[1].decode() if declared and not is_utf8 else "utf-8"


def _characters(chunks: Iterator[bytes], notices: list[str]) -> Iterator[str]:
    start = next(chunks, b"")
    encoding = _encoding(start)
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if encoding == "utf-8" else "strict")
    for chunk in chain([start], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError:
            raise ValueError(f"the file is cut off, or is not {encoding}. Save it again as UTF-8.") from None
        if not text.isascii() and _UNDECODED.search(text):
            # Byte by byte, so that a file pasted together from both encodings spells each name one way.
            text = text.translate(_WINDOWS)
            notices[:] = ["Not UTF-8, so read as Windows-1252. If names look wrong, save the file as UTF-8."]
        yield text


def _whole_lines(texts: Iterator[str]) -> Iterator[str]:
    pending = [next(texts)]
    for text in filter(None, texts):
        # A carriage return ends a line only if no line feed can follow it.
        end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
        if end:
            yield "".join(pending) + text[:end]
            pending = []
        pending.append(text[end:])
    yield "".join(pending).rstrip("\x00\x1a")


def numbered(text: str, first: int = 1) -> list[tuple[int, str]]:
    """The lines that are not empty, each with its number."""
    return [(k, line) for k, line in enumerate(text.split("\n"), first) if line and not line.isspace()]


def words(line: str) -> list[str]:
    """Split at spaces, but not inside quotes."""
    if '"' not in line and "'" not in line:
        return line.split()
    return ["".join(found) for found in re.findall(r"\"([^\"]*)\"|'([^']{0,200})'(?!\S)|(\S+)", line)]
