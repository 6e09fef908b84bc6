"""The XML parts of a zipped workbook, read as a stream."""

from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from core.sheets import limits

Attributes = dict[str, str]

_DEEPEST = 100


class _LocalNames(dict[str, str]):
    """Tags without their prefix, which differs from one program to the next."""

    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition(":")[2]
        return self[tag]


def check_unpacked_size(archive: ZipFile, place: str) -> None:
    """The stated sizes can be trusted: zipfile unpacks no more than they say."""
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise limits.too_large("Unpacked, the workbook takes up", limits.MAX_UNPACKED_BYTES // 10**6, "MB", place)


def stream(
    archive: ZipFile,
    part: str,
    opened: Callable[[str, Attributes], None],
    closed: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each tag of a part. A document type is refused, as its entities can grow without limit."""
    names = _LocalNames()
    depth = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise ValueError("nested too deeply")
        opened(names[tag], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        closed(names[tag])

    def refuse(*_: object) -> None:
        raise ValueError("has a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse
    with archive.open(part) as source:
        while chunk := source.read(1 << 20):
            parser.Parse(chunk)
    parser.Parse(b"", True)


class CellText:
    """Collects the pieces of one cell's text, while `listening`."""

    def __init__(self, place: str) -> None:
        self.listening = False
        self._place = place
        self._text = ""

    def add(self, piece: str) -> None:
        if self.listening:
            self._text += piece
            if len(self._text) > limits.MAX_TEXT:
                raise limits.too_large("A cell has", limits.MAX_TEXT, "characters", self._place)

    def take(self) -> str:
        text, self._text = self._text, ""
        return text
