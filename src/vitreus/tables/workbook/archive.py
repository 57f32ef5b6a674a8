"""The zip archive that holds an xlsx, xlsb or ods workbook, read without ever holding a large part whole."""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Callable, Collection, Iterator
from xml.etree import ElementTree

from vitreus.core import limits

TRIM = "Copy the table alone into a new workbook, or save it as CSV."
_CHUNK = 1 << 22
_INDEX_BYTES = 50_000_000


class Archive:
    def __init__(self, data: bytes, name: str) -> None:
        self._zip, self._name = zipfile.ZipFile(io.BytesIO(data)), name
        size = sum(part.file_size for part in self._zip.infolist())
        limits.within(f"bytes in {name} once unpacked", size, limits.UNPACKED_BYTES, TRIM)
        self.parts = {part.filename.replace("\\", "/").casefold(): part for part in self._zip.infolist()}

    def read(self, path: str) -> bytes:
        with self._zip.open(self.parts[path]) as stream:
            return stream.read(self.parts[path].file_size)

    def elements(self, path: str) -> Iterator[ElementTree.Element]:
        """Those of a small part, such as the list of sheets, with no namespaces in their names."""
        if path not in self.parts:
            return
        limits.within(f"bytes of styles and names in {self._name}", self.parts[path].file_size, _INDEX_BYTES, TRIM)
        elements = list(ElementTree.fromstring(self.read(path).lstrip()).iter())
        for element in elements:
            element.tag = element.tag.rpartition("}")[2]
            element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        yield from elements

    def links(self, path: str) -> dict[str, str]:
        """The parts to which a part refers, both by the link's id and by its kind."""
        folder, file = posixpath.split(path)
        found = {}
        for link in self.elements(posixpath.join(folder, "_rels", f"{file}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").casefold()
            found[link.get("Id", "")] = found[link.get("Type", "").rpartition("/")[2]] = target
        return found

    def pieces(self, path: str) -> Iterator[bytes]:
        """An XML part in pieces that end with a row, or failing that with a tag."""
        tail = b""
        with self._zip.open(self.parts[path]) as stream:
            while chunk := stream.read(_CHUNK):
                text = tail + chunk
                row = text.rfind(b"row>")
                cut = row + 4 if row >= 0 else text.rfind(b">") + 1 or len(text)
                yield text[:cut]
                tail = text[cut:]
        yield tail

    def check_sizes(self, but: Collection[str]) -> None:
        """Reading a part through is what shows whether it is as small as it says."""
        for path in self.parts.keys() - but:
            with self._zip.open(self.parts[path]) as stream:
                while stream.read(_CHUNK):
                    pass

    def edited(self, paths: Collection[str], edit: Callable[[bytes], bytes]) -> bytes:
        """A copy of the archive, with each piece of these parts edited."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for path, part in self.parts.items():
                with copy.open(part.filename, "w") as stream:
                    for piece in self.pieces(path):
                        stream.write(edit(piece) if path in paths else piece)
        return buffer.getvalue()
