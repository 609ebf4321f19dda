"""From the bytes of a file, however it was saved, to clean text."""

import codecs
import re
from pathlib import Path

from pnpcore.case import limits
from pnpcore.case.report import Fault

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SPACES = dict.fromkeys([0xA0, 0x202F, 0x205F, 0x3000, *range(0x2000, 0x200B)], " ")
_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], "")
_MINUS_SIGNS = dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2212], "-")


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise Fault(f"cannot be read ({error.strerror}); check the path") from None
    except ValueError:
        raise Fault("is not a valid path") from None
    if content.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02")):
        raise Fault("is a NetCDF result; give a YAML file")
    if len(content) > limits.FILE_BYTES:
        raise Fault(f"is larger than the limit of {limits.FILE_BYTES:,} bytes")
    text = plain_spaces(_decode(content)).removesuffix("\x1a")
    return re.sub("\r+\n|[\r\x0c\x85\u2028\u2029]", "\n", text)


def plain_spaces(text: str) -> str:
    return text.translate(_SPACES | _INVISIBLE)


def plain_minus(text: str) -> str:
    return text.translate(_MINUS_SIGNS)


def _decode(content: bytes) -> str:
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise Fault("is not text in a known encoding; save it as UTF-8")
