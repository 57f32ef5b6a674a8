"""A figure of a result, drawn only when someone asks to see it."""

from __future__ import annotations

import base64
import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from vitreus.core.errors import InputError

if TYPE_CHECKING:
    import matplotlib.figure


class Figure:
    """Made from a function that draws it or, in a saved result, from its PNG."""

    def __init__(self, caption: str, source: Callable[[], matplotlib.figure.Figure] | bytes) -> None:
        self.caption = caption
        self._draw = None if isinstance(source, bytes) else source
        self._png = source if isinstance(source, bytes) else None

    def draw(self) -> matplotlib.figure.Figure:
        """A new matplotlib figure, to restyle at will."""
        from vitreus.core.plotting.style import styled

        if self._draw is None:
            raise InputError("A saved result holds its figures as PNG only. Run the analysis to redraw them.")
        with styled():
            return self._draw()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure in the format that the path's ending names, such as .png, .pdf or .svg."""
        path = Path(path)
        ending = path.suffix.lower().lstrip(".") or "png"
        path.write_bytes(self.png if ending == "png" else self._rendered(ending))

    @property
    def png(self) -> bytes:
        if self._png is None:
            self._png = self._rendered("png")
        return self._png

    @property
    def data_url(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()

    def _rendered(self, form: str) -> bytes:
        from vitreus.core.plotting.style import styled

        buffer = io.BytesIO()
        # Tick labels are made as the figure is saved, so the style must hold then too.
        with styled():
            self.draw().savefig(buffer, format=form)
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return f"<Figure: {self.caption}>"
