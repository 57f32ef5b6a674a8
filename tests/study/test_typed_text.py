"""Settings as they are typed in a shell, and study files as they are pasted and saved."""

import pytest

from vitreus.core.errors import InputError
from vitreus.study.catalog import ANALYSES
from vitreus.study.file import read_study
from vitreus.study.toml_text import parse_toml
from vitreus.study.typed_values import table_of, value_of


@pytest.mark.parametrize(
    ("words", "settings"),
    [
        ("where.site=007,where.net=1.10,where.year=2018", {"where": {"site": "007", "net": "1.10", "year": 2018}}),
        ("where.site=1e3,where.lake=nan,where.net=1.5", {"where": {"site": "1e3", "lake": "nan", "net": 1.5}}),
        ("sheet=01,columns.x=1.10", {"sheet": "01", "columns": {"x": "1.10"}}),
        ("codes.species.081=01,codes.net.1.10=A", {"codes": {"species": {"081": "01"}, "net": {"1.10": "A"}}}),
        ("where.Total.Length.min=1.50,where.Total.Length.max=07", {"where": {"Total.Length": {"min": 1.5, "max": 7}}}),
        ("file=b.csv,file=c.csv", {"file": ["a.csv", "b.csv", "c.csv"]}),
        ("sheet=Male,sheet=Female", {"sheet": ["Male", "Female"]}),
        ("sheet=*", {"sheet": "*"}),
        ("where.year=2017,where.year=2018", {"where": {"year": [2017, 2018]}}),
        ("where.year=[2017,2018]", {"where": {"year": [2017, 2018]}}),
        ("where.species=Bass, Largemouth,sheet=2", {"where": {"species": "Bass, Largemouth"}, "sheet": 2}),
        ("decimal=,,sheet=A,", {"decimal": ",", "sheet": "A"}),
        ("decimal=,", {"decimal": ","}),
    ],
)
def test_a_tables_settings_in_bare_words(words, settings):
    assert repr(table_of("fish", f"file=a.csv,{words}")) == repr({"file": "a.csv"} | settings)


def test_a_path_may_have_commas_and_brackets():
    assert table_of("fish", "file=Fish, Wildlife [old]/f.csv,sheet=A")["file"] == "Fish, Wildlife [old]/f.csv"


def test_labels_stay_as_typed_beside_quotes_too():
    assert table_of("fish", 'file="a.csv",where.net=1.10') == {"file": "a.csv", "where": {"net": "1.10"}}
    assert table_of("fish", 'file="a.csv",file="b.csv"') == {"file": ["a.csv", "b.csv"]}


@pytest.mark.parametrize("words", ["mean=0.70,sd=.04", "mean=0.70,sd=0.040", '{"mean": 0.70, "sd": 4e-2}'])
def test_other_options_still_take_numbers(words):
    assert value_of(ANALYSES["movement"].parameters["reporting_prior"], words) == {"mean": 0.7, "sd": 0.04}


@pytest.mark.parametrize("words", ["file=a.csv,where=1,where.x=2", "file=a.csv,where={x=2}", "{a.csv}"])
def test_what_cannot_be_read_is_refused(words):
    with pytest.raises(InputError, match="cannot read"):
        table_of("fish", words)


def test_a_no_break_space_is_a_space_except_in_text():
    assert parse_toml('\xa0a\xa0=\u202f"b\xa0c"\u200b # it\'s\nd = """\n\xa0"""') == {"a": "b\xa0c", "d": "\xa0"}


def test_a_study_whose_encoding_is_guessed_says_so(tmp_path):
    path, text = tmp_path / "study.toml", 'title = "春季刺网调查"\n[natural_mortality]\nmax_age = 14\n'
    path.write_bytes(text.encode("gbk"))
    assert [(note.code, note.level) for note in read_study(path).notes] == [("encoding_guessed", "warning")]
    path.write_bytes(text.encode())
    assert not read_study(path).notes
