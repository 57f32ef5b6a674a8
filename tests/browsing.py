"""A user's steps in the app's page. With VITREUS_SCREENS set to a folder, each screen's picture is saved there."""

import os
import tomllib
from pathlib import Path

from playwright.sync_api import expect

SLOW = 180_000
expect.set_options(timeout=30_000)


def settled(page):
    page.wait_for_selector("body:not([data-busy], [data-uploading])")


def picture(page, name, whole=True):
    if folder := os.environ.get("VITREUS_SCREENS"):
        page.wait_for_timeout(600)
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=whole)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settled(page)


def tab(page, name):
    page.get_by_role("tab", name=name).click()
    expect(page.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")


def box(page, label):
    return page.get_by_label(label, exact=True)


def choose_job(page, title):
    page.get_by_role("button", name=title).click()
    settled(page)


def add(page, files, chooser="#files"):
    """`files` are tables or bytes, by name."""
    data = {name: own if isinstance(own, bytes) else own.to_csv(index=False).encode() for name, own in files.items()}
    page.locator(chooser).set_input_files(
        [{"name": name, "mimeType": "application/octet-stream", "buffer": own} for name, own in data.items()]
    )
    settled(page)


def drop(page, name, data):
    page.evaluate(
        """([name, bytes]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        }""",
        [name, list(data)],
    )
    settled(page)


def ran(page):
    """Wait for the result, and fail at once with any message that comes in its place."""
    page.wait_for_selector("#running:visible, #problem:visible")
    page.wait_for_selector("#running", state="hidden", timeout=SLOW)
    assert not page.locator("#problem-text").text_content()
    expect(page.get_by_role("heading", name="Findings")).to_be_visible()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).first.click()
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def folder_of(page, scratch):
    folder = Path(page.locator("#saved").get_attribute("title"))
    assert folder.parent == scratch / "studies"
    return folder


def written(page, scratch):
    return tomllib.loads((folder_of(page, scratch) / "study.toml").read_text("utf-8"))
