"""The order of a report, and its three files. The results are made up, so that each holds just what is tested."""

import io
import re
import zipfile
from html import unescape

import docx
import pytest
from python_calamine import CalamineWorkbook
from reports import ANY_PNG, document_of, words_of

from vitreus.core.notes import Note
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import single, tidy
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.results.result import Finding, Result
from vitreus.core.rounding import places, rounded, written
from vitreus.core.subject import Subject
from vitreus.report.blocks import Heading, Paragraph, Picture, Table, flattened
from vitreus.report.contents import Contents, Part
from vitreus.report.html import report
from vitreus.report.tables import tables_of
from vitreus.report.word import word_file
from vitreus.report.workbook import workbook

LABELS = {
    "mean_length": Label("Mean length", "mm"),
    "spawning_temperature": Label("Spawning temperature", "°C"),
    "death_rate": Label("Deaths", SHARE),
    "method=by_eye": Label("by eye"),
    "by_year": Label("Year by year", "mm"),
}
DOUBT = Note("few_fish", "There are few fish.")


def estimate(parameter, value, half, **keys):
    return single(parameter, {"estimate": value, "se": half / 2, "lower": value - half, "upper": value + half}, **keys)


def made_up(*remarks, units="metric", topics=None, findings=None):
    rows = [estimate("mean_length", 508.123 + year % 10, 12.7, year=year, method="by_eye") for year in (2020, 2021)]
    rows += [estimate("death_rate", 0.3456, 0.05, year=2020), estimate("spawning_temperature", 10, 1)]
    estimates = tidy(rows, ["year", "method"])
    usual = [
        Topic("Sizes", ["sizes"], [View("mean_length", "Their lengths.")]),
        Topic("Residuals", ["residuals"], diagnostic=True),
        Topic("Mortality", tables=[View("death_rate")]),
    ]
    return Result(
        estimates,
        {"by_year": estimates[:2].drop(columns=["parameter", "method"])},
        {name: Figure(f"A figure of {name}.", ANY_PNG) for name in ("residuals", "sizes")},
        findings=findings or (Finding("They are long."), Finding("Many die.", topic="Mortality")),
        method=("With a board.",),
        remarks=remarks,
        describes=Subject(("walleye",), (), ("Burt Lake",), (2020, 2021)),
        presentation=Presentation(LABELS, topics or usual),
        units=units,
    )


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ((940_312, 790_000, 1_100_000), "940,000"),
        ((0.4534, 0.37, 0.53), "0.45"),
        ((74.12, 64, 82), "74"),
        ((512.34, 511.9, 512.8), "512.3"),
        ((-0.003, -0.5, 0.5), "0.00"),
        ((1234.5,), "1,230"),
        ((3.2e-9,), "3.20e-09"),
    ],
)
def test_a_number_is_rounded_to_what_it_can_bear(values, text):
    assert written(values[0], places(*values)) == text
    assert [rounded(each) for each in (940_312, 15.0, 0.45, 0)] == ["940,000", "15", "0.45", "0"]


def test_each_topic_has_its_words_figure_and_table_together_and_diagnostics_come_last():
    groups = document_of(made_up(), made_up(), title="A study").groups
    kinds = [[type(block) for block in group.blocks] for group in groups]
    assert kinds[1] == [Heading, Heading, Paragraph, Picture, Table]
    assert kinds[2] == [Heading, Paragraph, Table]
    assert groups[1].new_page
    headings = [block.text for block in flattened(groups) if isinstance(block, Heading) and block.level == 1]
    assert headings == ["Main findings", "Section 1", "Section 2", "Diagnostics", "Method"]
    assert "_" not in words_of(groups)


def test_a_report_names_its_fish_water_and_years_with_or_without_a_title():
    assert document_of(made_up()).title == "Section 1: walleye in Burt Lake, 2020 to 2021"
    first = words_of(document_of(made_up(), title="Ours").groups[:1])
    assert first.startswith("Ours\nWalleye in Burt Lake, 2020 to 2021\nMain findings\nThey are long.")


def test_a_caution_is_printed_once_and_each_section_that_it_bears_on_points_to_it():
    inherited = Note(DOUBT.code, f"From the growth: {DOUBT.message}")
    yearly = [Note("thin", f"For year {year}: Only {year - 2010} were weighed.") for year in (2020, 2021, 2022)]
    text = words_of(document_of(made_up(DOUBT, *yearly), made_up(inherited), made_up()).groups)
    assert text.count("There are few fish") == text.count("were weighed") == 1
    assert "The like holds for year 2021 and year 2022" in text
    assert re.findall(r"Read these numbers with (.*), at", text) == ["cautions 1 and 2", "caution 1"]


def test_the_first_page_is_one_page_however_much_there_is_and_nothing_is_lost():
    cautions = [Note(f"code{index}", f"Doubt {index}. " + "So it goes. " * 30) for index in range(25)]
    findings = (Finding("A long finding. " * 20),)
    groups = document_of(made_up(*cautions), *[made_up(findings=findings)] * 12).groups
    assert groups[0].fits
    assert "more cautions follow" in words_of(groups[:1])
    assert "Also in this report" in words_of(groups[:1])
    assert all(words_of(groups).count(f"Doubt {index}.") == 1 for index in range(25))


def cells(view, **options):
    return [
        [list(each.headings), *([cell.text for cell in row] for row in each.rows)]
        for each in tables_of(view, made_up(**options))
    ]


def test_tables_have_words_units_and_intervals():
    assert cells(View("mean_length")) == [
        [["Year", "Mean length (mm)"], ["2020", "508 (495–521)"], ["2021", "509 (496–522)"]]
    ]
    assert "Method: by eye." in tables_of(View("mean_length"), made_up())[0].caption
    assert cells(View("by_year", across="year", intervals=False), units="us") == [
        [["", "2020", "2021"], ["Year by year (in)", "20.0", "20.0"]]
    ]
    assert cells(View(["death_rate", "spawning_temperature"], where={"year": [2020, None]}), units="us")[0][1:] == [
        ["Deaths", "35% (30–40%)"],
        ["Spawning temperature (°F)", "50.0 (48.2–51.8)"],
    ]
    assert tables_of(View("mean_length", most=1), made_up())[0].footnote == "The workbook has 1 more row."
    assert cells(View("absent")) == []


def test_a_table_too_wide_for_the_page_is_continued_and_loses_nothing():
    wide = Result(tidy([estimate("catch", 1000 + age, 300, age=age) for age in range(30)], ["age"]))
    parts = tables_of(View("catch", across="age"), wide)
    assert len(parts) > 2
    assert sum(len(part.headings) - part.keys for part in parts) == 30


def test_the_word_file_has_the_web_pages_content_in_words_own_headings_captions_and_tables():
    document = document_of(made_up(DOUBT, Note("odd", "A name with \x07 and <w:p>.")), made_up(), title="A & B")
    page, file = report(document), docx.Document(io.BytesIO(word_file(document)))
    assert "<details" not in page  # A closed one does not print.

    def text(element):
        return "".join(element.xpath(".//w:t/text()"))

    in_word = [own for each in file.element.body.xpath(".//w:p") if (own := text(each))]
    pieces = re.findall(r"<(h\d|p|t[hd]|figcaption)\b[^>]*>(.*?)</\1>", page.partition("<main>")[2], re.DOTALL)
    in_page = [unescape(re.sub("<[^>]+>", "", own)).replace("\x07", "?") for _, own in pieces if own]
    assert in_word == in_page
    styles = {text(each._p): each.style.name for each in file.paragraphs}
    assert [styles[name] for name in ("A & B", "Main findings", "Sizes")] == ["Title", "Heading 1", "Heading 2"]
    assert styles["Figure 1. A figure of sizes."] == "Caption"
    assert len(file.element.body.xpath(".//w:fldSimple[starts-with(@w:instr, 'SEQ Table')]")) == len(file.tables) == 4
    assert len(file.element.body.xpath(".//w:tblHeader")) == 4
    assert len(file.inline_shapes) == 4


def test_the_workbook_opens_on_a_summary_and_has_words_and_units_for_headers():
    data = workbook(
        Contents("Ours", "", [Part("fish_sizes", "Sizes", made_up(DOUBT, units="us")), Part("b", "B", None, "No.")])
    )
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    assert book.sheet_names == ["Summary", "Contents", "Fish sizes", "Fish sizes, year by year", "Notes"]
    summary, _, estimates, by_year, notes = (book.get_sheet_by_index(index).to_python() for index in range(5))
    assert {"Ours", "They are long.", "Caution (Sizes): There are few fish.", "B failed. No."} <= {
        row[0] for row in summary
    }
    at = [row[:2] for row in summary].index(["Year", "Mean length (in)"])
    assert summary[at + 1][1:4] == pytest.approx([508.123 / 25.4, 495.423 / 25.4, 520.823 / 25.4])
    assert estimates[0] == ["Year", "Method", "Quantity", "Unit", "Estimate", "SE", "Lower 95%", "Upper 95%"]
    assert estimates[1][:4] == [2020, "by eye", "Mean length", "in"]
    assert estimates[-1][3:] == ["°F", 50, 0.9, pytest.approx(48.2), pytest.approx(51.8)]
    assert by_year[0][1:4] == ["Year by year (in)", "SE (in)", "Lower 95% (in)"]
    assert notes[1] == ["Sizes", "Caution", DOUBT.message, DOUBT.code]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert b'formatCode="#,##0%"' in archive.read("xl/styles.xml")
