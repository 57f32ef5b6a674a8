"""The page's frame. What goes inside it is in `views`."""

from __future__ import annotations

from shiny import ui

from vitreus.app import views


def page() -> ui.Tag:
    head = ui.head_content(
        ui.tags.link(rel="stylesheet", href="static/app.css"),
        ui.tags.link(rel="icon", href="data:,"),
        ui.tags.script(src="static/app.js", type="module"),
    )
    return ui.page_bootstrap(head, ui.HTML(views.render("frame.html")), title="vitreus", lang="en")
