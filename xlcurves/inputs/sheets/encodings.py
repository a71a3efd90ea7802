"""A text file's bytes as text."""

import codecs
import re

from charset_normalizer import from_bytes

from xlcurves.errors import InputError
from xlcurves.messages import Text
from xlcurves.messages.hosts.opening import Opening

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_WESTERN_LETTERS = "áéíóúñüçãõâêôàÁÉÍÓÚÑÇÃÕ\u00a0"
_TWO_BYTE_PAGES = ("cp932", "gb18030", "cp949", "cp950")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", *_TWO_BYTE_PAGES]
_SIGN_IN_A_WORD = re.compile("[A-Za-z][‚¡¢£¤‡][a-z]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes, name: str) -> tuple[str, Text]:
    """The text, and a remark if its encoding had to be guessed."""
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:4096])
    if wide:
        try:
            return data.decode(wide), ""
        except UnicodeDecodeError:
            raise InputError(Opening.DAMAGED_TEXT(name=name, encoding=wide.upper())) from None
    if b"\0" in data[:4096].rstrip(b"\0") or data.startswith(b"%PDF"):
        raise InputError(Opening.NOT_A_TABLE(name=name))
    try:
        return data.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        text = data.decode("utf-8-sig", "surrogateescape")
    strays = len(_ESCAPED_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        text = _ESCAPED_BYTE.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return text, Opening.STRAY_BYTES(name=name, count=strays)
    page = _code_page(data)
    return data.decode(page, "replace"), Opening.CODE_PAGE_GUESSED(name=name, page=page)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    """Accents stand alone among plain letters; another alphabet fills whole words."""
    runs = re.findall(rb"[\x80-\xff]+", data[:4_000_000])
    foreign = [run for run in runs if len(run) > 2]
    if 2 * sum(map(len, foreign)) > sum(map(len, runs)):
        sample = b" ".join(list(dict.fromkeys(runs))[:2000])
        if best := from_bytes(sample, cp_isolation=_OTHER_PAGES, threshold=0.5).best():
            # A few Russian words can pass for Korean or Chinese, but those don't read as words of one case.
            words = sample.decode("cp1251", "replace").split()
            russian = all(word.isalpha() and (word[1:].islower() or word.isupper()) for word in words)
            return "cp1251" if russian and best.encoding in _TWO_BYTE_PAGES else best.encoding
    accents = b"".join(runs)
    usual = {page: sum(map(accents.decode(page, "replace").count, _WESTERN_LETTERS)) for page in _WESTERN_PAGES}
    # Windows' own page stands unless another makes much more sense.
    likeliest = max(usual, key=lambda page: usual[page])
    garbled = _SIGN_IN_A_WORD.search(data[:4_000_000].decode("cp1252", "replace"))
    return likeliest if usual[likeliest] > (usual["cp1252"] if garbled else 2 * usual["cp1252"] + 1) else "cp1252"
