import re
import runpy

from helpers import ROOT

import vitreus
from vitreus.core import limits
from vitreus.study.catalog import ANALYSES

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_option_reference_is_current():
    wanted = runpy.run_path(ROOT / "docs/write_options.py")["page"]()
    assert (ROOT / "docs/options.md").read_text("utf-8") == wanted, "Run: make docs"


def test_the_manual_states_every_limit():
    stated = (ROOT / "docs/tables.md").read_text("utf-8")
    sizes = {name: size for name, size in vars(limits).items() if name.isupper()}
    texts = {name: f"{size // 10**6} MB" if name.endswith("BYTES") else f"{size:,}" for name, size in sizes.items()}
    assert [name for name, text in texts.items() if not re.search(rf"(?<![\d,]){text}(?![\d,]\d)", stated)] == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


def test_each_analysis_has_a_page_that_links_to_its_options():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in ANALYSES if f"(options.md#{name})" not in manual] == []


def test_the_files_that_the_manual_names_exist():
    text = "".join((ROOT / name).read_text("utf-8") for name in ("docs/architecture.md", "CONTRIBUTING.md"))
    paths = set(re.findall(r"`(\w+(?:/\w+)+(?:\.py)?)`", text))
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "src/vitreus" / path).exists()] == []


def test_the_citation_is_of_this_version():
    citation = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"^version: (.+)", citation, re.MULTILINE) == [vitreus.__version__]
