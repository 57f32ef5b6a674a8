"""Forms, from the declarations and back to a study's sections, with no browser."""

import json
import re
import tomllib

import pytest
import saving
import stocks
from helpers import EXAMPLES
from visiting import add, do, enter, form, key, survey, written

import vitreus
from vitreus.app.data import references
from vitreus.app.forms.controls import Controls
from vitreus.app.forms.drafts import Form, FormError, shapes_of
from vitreus.app.forms.states import is_kept, state_of, value_of
from vitreus.app.studies.confinement import takes
from vitreus.app.studies.document import study_text
from vitreus.assessment.catch_at_age.inputs import options as of_assessment
from vitreus.core.declarations.shapes import ByName, ListOf, OneOf, Record
from vitreus.policy.strategies.inputs import options as of_strategies
from vitreus.study.catalog import ANALYSES
from vitreus.study.examples import example_studies


def number(text, unit=""):
    return {"text": text, "unit": unit}


def words_in(control):
    if isinstance(control, dict):
        for name, own in control.items():
            yield from (
                [own] if name in ("label", "help", "blank", "default") and isinstance(own, str) else words_in(own)
            )
    elif isinstance(control, list):
        yield from (text for own in control for text in words_in(own))


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_option_has_a_control_in_words_with_the_needed_ones_first(visit, analysis):
    fields = Controls(form(visit, analysis), us=False).fields([], None, {})
    options = ANALYSES[analysis].parameters
    assert sorted(field["name"] for field in fields) == sorted(options)
    needed = [name for name, option in options.items() if option.required]
    assert [field["name"] for field in fields[: len(needed)] if field["needed"]] == needed
    assert not [field["name"] for field in fields if is_kept(field["state"]) or len(field["help"]) < 10]
    assert not [text for text in words_in(fields) if re.search(r"[{}\[\]`]| = |[a-z]_[a-z]|manual", text)]


def fields_of(shape):
    while isinstance(shape, ByName | ListOf | OneOf):
        shape = (
            next(way for _, way in shape.ways if isinstance(way, Record)) if isinstance(shape, OneOf) else shape.item
        )
    return {name for field in shape.fields for name in (field.key, *field.also)}


def test_the_grids_have_every_key_that_their_checks_take():
    assert fields_of(shapes_of("catch_at_age")["fleets"]) == {*of_assessment._KEYS, *of_assessment._SURVEY_WORDS}
    shapes = shapes_of("strategies")
    assert fields_of(shapes["policies"]) == set(of_strategies._POLICY_KEYS) - {"function", "returns"}
    assert fields_of(shapes["states"]) == {"probability", "assessment", "when", *of_strategies.PARTS}
    assert {part: fields_of(shapes[part]) for part in of_strategies.PARTS} == {
        part: set(keys) for part, keys in of_strategies.PARTS.items()
    }


def checked(analysis, name, value):
    if takes(analysis, {name: value}):
        return value
    found = ANALYSES[analysis].parameters[name].check(value)
    return found.recorded() if hasattr(found, "recorded") else found


@pytest.mark.parametrize("example", example_studies())
def test_every_section_of_every_example_goes_through_its_form_unchanged(visit, example):
    do(visit, "open_example", values={"example": example})
    study, original = visit.study, example_studies()[example].read_text("utf-8")
    assert study_text(study.document, original).split() == original.split()
    assert tomllib.loads(study_text(study.document)) == tomllib.loads(original)
    for name, section in study.sections.items():
        shown = Form(study, name)
        shown.draft.edits = json.loads(json.dumps({option: shown.state(option) for option in shown.options}))
        assert not any(map(is_kept, shown.draft.edits.values()))
        again = shown.section()
        for option, declared in shown.options.items():
            ours, theirs = (own.get(option, declared.default) for own in (again, section))
            assert checked(shown.analysis, option, ours) == checked(shown.analysis, option, theirs)


WHEN = {"a": {"x": {"probability": 1, "when": {"b": {"y": {"assessment": {"from": "high"}, "prey": False}}}}}}


@pytest.mark.parametrize(
    ("analysis", "option", "value"),
    [
        ("movement", "outside", {"Burt": {"mean": 0.2, "sd": 0.03}, "Mullett": {"mean": 0}}),
        (
            "movement",
            "reporting_prior",
            {"standard_released": 900, "standard_returned": 70, "reward_released": 100, "high_reward_returned": 10},
        ),
        ("movement", "fishing_prior", {"from": "curve"}),
        ("harvest", "spearing", [0.1, {"Burt": 150, "Mullett": 20}]),
        ("harvest", "spearing", "declared.csv"),
        ("harvest", "recruitment", {"alpha": {"Burt": 2, "Mullett": 3}, "beta": 0.05}),
        ("harvest", "assessment_error", 0.2),
        ("length_limits", "min_length", ["15 in", 400, "18 inches"]),
        ("length_limits", "protected_slot", [["20 in", "26 in"], [450, 600]]),
        (
            "size_structure",
            "psd_lengths",
            {"stock": "10 in", "quality": 380, "preferred": 510, "memorable": 630, "trophy": 760},
        ),
        ("leslie_sensitivity", "survival", 0.5),
        ("diet", "seasons", {"open": [5, 6, 7, 8, 9, 10], "ice": [11, 12, 1, 2, 3, 4]}),
        (
            "catch_at_age",
            "fleets",
            {"a": {"selectivity": [0.2, "free", 1], "blocks": 1999, "index_sd": 0.2, "bykill": False}},
        ),
        ("catch_at_age", "natural_mortality", [0.3]),
        ("catch_at_age", "natural_mortality", {"low": [0.3, 0.2], "by_year": {"1990": 0.2}, "own": "m"}),
        ("catch_at_age", "report_ages", 4),
        ("catch_at_age", "profile", ["natural_mortality"]),
        (
            "strategies",
            "policies",
            {"a": {"catch": 5, "fleets": {"x": 0.8, "y": 0.2}}, "b": {"multiplier": 1, "fleets": "x"}},
        ),
        ("strategies", "catchability_sd", {"a": 0.2, "b": "a"}),
        ("strategies", "states", WHEN),
        ("strategies", "closed_loop", {}),
    ],
)
def test_the_rarer_ways_of_giving_an_option_need_no_braces_either(analysis, option, value):
    shape = shapes_of(analysis)[option]
    assert not is_kept(state := state_of(shape, value))
    assert checked(analysis, option, value_of(shape, state)) == checked(analysis, option, value)


@pytest.mark.parametrize(
    ("analysis", "option", "state", "expected"),
    [
        ("length_limits", "min_length", number("15, 18 400 mm", "in"), ["15 in", "18 in", 400]),
        ("quota", "risk", number("2.5%"), 0.025),
        ("quota", "replicates", number("20,000"), 20000),
        ("quota", "risk", number("0,1"), "is not a number"),
        ("decision", "fishery_value", number("1,250"), "is not a number"),
        ("length_limits", "min_length", number("381,457", "mm"), "one number or several"),
        ("quota", "replicates", number("1e999"), "is not a number"),
        ("movement", "reporting_prior", {"way": 0, "ways": [{"mean": number("0.7")}]}, "Fill in “SD”"),
        ("quota", "spearing", {"way": 1, "ways": [number("0.2"), [["Burt", None]]]}, "is empty"),
        ("strategies", "policies", [["a", {"catch": number("1")}], ["A", {"catch": number("2")}]], "twice"),
        ("strategies", "policies", [["", {"catch": number("1")}]], "Say which policy"),
        ("strategies", "policies", "from an older version", "could not be read"),
    ],
)
def test_what_is_typed_is_read_and_never_guessed_at(analysis, option, state, expected):
    if isinstance(expected, str):
        with pytest.raises(ValueError, match=expected):
            value_of(shapes_of(analysis)[option], state)
    else:
        assert value_of(shapes_of(analysis)[option], state) == expected


@pytest.mark.parametrize(
    ("analysis", "option", "state"),
    [
        ("growth", "fish", {"source": "table:" + key("../fish.csv")}),
        ("growth", "fish", {"source": "table:../fish.csv"}),
        ("catch_at_age", "asap", "../stock.dat"),
        ("catch_at_age", "lowestoft", "/"),
        ("quota", "movement", {"source": "result:../saved"}),
        (
            "strategies",
            "states",
            [["a", [["b", {"probability": number("1"), "assessment": {"source": "result:/saved"}}]]]],
        ),
    ],
)
def test_nothing_that_a_form_sends_is_a_path(visit, analysis, option, state):
    add(visit, "fish.csv", "length,age\n300,2\n")
    own = form(visit, analysis, **{option: state})
    with pytest.raises(FormError) as refusal:
        do(visit, "run")
    assert option in refusal.value.problems[own.name]
    assert not visit.study.running


def test_typed_text_cannot_add_to_the_study(visit):
    name = enter(visit, "catch_at_age", tag_fleet="a\nb = 1", **{":title": 'A"\n[evil]\nfish = "\\b\x7f'})
    assert written(visit) == {
        "seed": 1,
        name: {"analysis": "catch_at_age", "title": 'A" [evil] fish = "\\b\x7f', "tag_fleet": "a b = 1"},
    }


def tables_in(own):
    return {name: references.label_of(reference) for name, reference in own.matches.chosen.items()}


def test_catch_per_effort_takes_the_sets_and_asks_which_fish(visit):
    add(visit, "survey.xlsx", survey())
    own = form(visit, "cpue")
    assert tables_in(own) == {"sets": "survey.xlsx, sheet Sets"}
    assert list(map(references.key_of, own.matches.rivals["catch"])) == [
        key("survey.xlsx", f"Fish {year}") for year in (2023, 2024)
    ]
    with pytest.raises(vitreus.InputError, match="Fish: This is needed"):
        form(visit, "condition").section()
    do(visit, "stack", values={"parts": [key("survey.xlsx", f"Fish {year}") for year in (2023, 2024)]})
    assert form(visit, "cpue").section()["catch"] == {"file": "survey.xlsx", "sheet": ["Fish 2023", "Fish 2024"]}
    assert form(visit, "lake_report").section()["fish"] == "survey.xlsx"


def test_sets_are_offered_their_catch_and_a_flat_file_no_second_table(visit):
    add(visit, "flat.csv", "set,effort,species\n1,2,bass\n")
    assert tables_in(form(visit, "cpue")) == {"sets": "flat.csv"}
    do(visit, "remove_file", file="flat.csv")
    add(visit, "nets.csv", "set,effort\n1,2\n2,2\n")
    add(visit, "haul.csv", "set,species,count\n1,bass,4\n")
    assert tables_in(form(visit, "cpue")) == {"sets": "nets.csv", "catch": "haul.csv"}
    assert tables_in(form(visit, "lake_report")) == {"fish": "haul.csv", "sets": "nets.csv"}


def test_a_name_does_not_choose_between_tables_with_the_same_columns(visit):
    add(
        visit,
        "book.xlsx",
        saving.xlsx({title: [["length", "age"], [300 + n, 2]] for n, title in enumerate(("Fish", "Burt"))}),
    )
    own = form(visit, "growth")
    assert (tables_in(own), len(own.matches.rivals["fish"])) == ({}, 2)


@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ("tags", {name: f"inland-waterway/{name}" for name in ("releases", "recoveries", "homing", "sites")}),
        ("safe", {name: f"treaty-lakes/simulated-{name}" for name in ("estimates", "lakes")}),
        (
            "stock",
            {name: f"saginaw-bay/simulated-{name}" for name in ("catch", "ages", "surveys", "biology", "immigrants")},
        ),
        ("limits", {"waters": "nebraska-reservoirs/reservoirs"}),
    ],
)
def test_a_job_finds_its_tables_by_their_columns_alone(visit, job, expected):
    do(visit, "begin_job", job=job)
    for index, path in enumerate(expected.values()):
        add(visit, f"{index}.csv", (EXAMPLES / f"{path}.csv").read_bytes())
    do(visit, "uploaded")
    found = {k: v for name in visit.study.record.in_hand for k, v in tables_in(Form(visit.study, name)).items()}
    assert found == {name: f"{index}.csv" for index, name in enumerate(expected)}


def test_a_stock_may_come_as_ices_files(visit, tmp_path):
    stocks.write_lowestoft(stocks.stock(), tmp_path)
    for path in tmp_path.glob("*.dat"):
        add(visit, path.name, path.read_bytes())
    do(visit, "begin_job", job="stock")
    name = "catch_at_age"
    with visit.study.changing():
        visit.study.put(name, Form(visit.study, name).section())
    assert written(visit)[name]["lowestoft"] == "."
    assert len(visit.study.named_files(visit.study.sections, name)) == 7
