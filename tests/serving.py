"""The app in a process of its own, and Chromium to drive it. The benchmarks use these too."""

import contextlib
import os
import shutil
import subprocess
import sys
from typing import NamedTuple

CHROMIUM = os.environ.get("VITREUS_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


class Served(NamedTuple):
    """`own` is the address with the token."""

    address: str
    own: str
    process: subprocess.Popen


@contextlib.contextmanager
def app(scratch, *arguments):
    """Its temporary files go in `scratch`, and its studies in `scratch/studies`."""
    command = [sys.executable, "-m", "vitreus", "app", "--no-browser", "--studies", scratch / "studies", *arguments]
    with subprocess.Popen(
        command, env=os.environ | {"TMPDIR": str(scratch)}, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            lines = [process.stderr.readline() for _ in range(2)]
            assert all("http://" in line for line in lines), "".join(lines) + process.stderr.read()
            yield Served(*(line.split()[-1] for line in lines), process)
        finally:
            process.terminate()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def visit(page, address):
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    return page


def open_example(page, name):
    page.get_by_label("Or open an example").select_option(name)
    page.get_by_role("button", name="Open", exact=True).click()
