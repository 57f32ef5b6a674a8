"""A figure of a result, drawn only when someone asks to see it."""

from __future__ import annotations

import base64
import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vitreus.core.errors import InputError
from vitreus.core.shown_units import asked_system, shown_in

if TYPE_CHECKING:
    import matplotlib.figure

# With no date, a figure is the same file whenever it is drawn.
_SAVING: dict[str, dict[str, Any]] = {"svg": {"metadata": {"Date": None}}}


class Figure:
    """Made from a function that draws it or, in a saved result, from its PNG and any SVG."""

    def __init__(
        self, caption: str, source: Callable[[], matplotlib.figure.Figure] | bytes, svg: bytes | None = None
    ) -> None:
        self.caption = caption
        self._svg, self._units = svg, asked_system()
        self._draw = None if isinstance(source, bytes) else source
        self._png = source if isinstance(source, bytes) else None

    def draw(self) -> matplotlib.figure.Figure:
        """A new matplotlib figure, to restyle at will."""
        from vitreus.core.plotting.style import styled

        if self._draw is None:
            raise InputError("A saved result holds its figures as PNG only. Run the analysis to redraw them.")
        with styled(), shown_in(self._units):
            figure = self._draw()
            if self._units == "us":
                from vitreus.core.plotting.us_axes import to_us_axes

                to_us_axes(figure)
            return figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure in the format that the path's ending names, such as .png, .pdf or .svg."""
        path = Path(path)
        ending = path.suffix.lower().lstrip(".") or "png"
        path.write_bytes(getattr(self, ending) if ending in ("png", "svg") else self._rendered(ending))

    @property
    def png(self) -> bytes:
        if self._png is None:
            self._png = self._rendered("png")
        return self._png

    @property
    def svg(self) -> bytes:
        if self._svg is None:
            self._svg = self._rendered("svg")
        return self._svg

    @property
    def has_svg(self) -> bool:
        return self._svg is not None or self._draw is not None

    @property
    def data_url(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()

    def _rendered(self, form: str) -> bytes:
        from vitreus.core.plotting.style import styled

        buffer = io.BytesIO()
        # Tick labels are made as the figure is saved, so the style must hold then too.
        with styled():
            self.draw().savefig(buffer, format=form, **_SAVING.get(form, {}))
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return f"<Figure: {self.caption}>"
