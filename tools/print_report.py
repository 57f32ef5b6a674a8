"""Print a results folder's two reports to PDF, and set their pages side by side as pictures to look at.

python tools/print_report.py results pages          both, into the folder `pages`
python tools/print_report.py results pages html     or `docx`: only that one

It needs Chromium, LibreOffice and poppler's pdftoppm on the path.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

PAGES_A_SHEET = 3


def to_pdf(report: Path, pdf: Path, scratch: Path) -> None:
    if report.suffix == ".html":
        as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        quiet = ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
        flags = ["--headless", "--no-pdf-header-footer", f"--user-data-dir={scratch}", *quiet, *as_root]
        subprocess.run(["chromium", *flags, f"--print-to-pdf={pdf}", report.as_uri()], check=True, capture_output=True)
    else:
        profile = f"-env:UserInstallation={(pdf.parent / 'office').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", scratch, report]
        subprocess.run(command, check=True, capture_output=True)
        pdf.write_bytes((scratch / "report.pdf").read_bytes())


def contact_sheets(pdf: Path, scratch: Path) -> None:
    subprocess.run(["pdftoppm", "-r", "78", pdf, scratch / "page"], check=True)
    pages = [Image.open(path) for path in sorted(scratch.glob("page*.ppm"))]
    for old in pdf.parent.glob(f"{pdf.stem}-*.png"):
        old.unlink()
    for start in range(0, len(pages), PAGES_A_SHEET):
        own, (width, height) = pages[start : start + PAGES_A_SHEET], pages[0].size
        sheet = Image.new("RGB", (len(own) * (width + 4), height), "grey")
        for index, page in enumerate(own):
            sheet.paste(page, (index * (width + 4), 0))
        sheet.save(path := pdf.with_name(f"{pdf.stem}-{start + 1:02}.png"), compress_level=1)
        print(path)


if __name__ == "__main__":
    results, out = (Path(word).resolve() for word in sys.argv[1:3])
    out.mkdir(parents=True, exist_ok=True)
    for form in sys.argv[3:] or ["html", "docx"]:
        with tempfile.TemporaryDirectory() as folder:
            to_pdf(results / f"report.{form}", out / f"{results.name}-{form}.pdf", Path(folder))
            contact_sheets(out / f"{results.name}-{form}.pdf", Path(folder))
