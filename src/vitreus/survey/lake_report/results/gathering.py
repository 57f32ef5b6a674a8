"""Estimating every lake, and gathering them into one result."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.notes import Note, Notes
from vitreus.core.results.estimates import VALUES, Row, key_column
from vitreus.core.results.result import Result
from vitreus.core.workers import each
from vitreus.survey.ageing.findings import METHOD as AGEING_METHOD
from vitreus.survey.lake_report import checks
from vitreus.survey.lake_report.findings import labels
from vitreus.survey.lake_report.findings.names import Names
from vitreus.survey.lake_report.findings.pages import set_out
from vitreus.survey.lake_report.inputs.settings import Settings
from vitreus.survey.lake_report.inputs.survey import Survey
from vitreus.survey.lake_report.results import comparisons
from vitreus.survey.lake_report.results.agreement import agreement_of
from vitreus.survey.lake_report.results.data_check import ALL_SIZES, Fish
from vitreus.survey.lake_report.results.lake import Lakes, estimate_lake
from vitreus.survey.lake_report.results.ledger import COLUMNS, Place

MOST_LAKES_WITH_PAGES = 4
_ORDER = ("summary", "region", "surveys", "changes", "standing", "ages", "ageing", "data_check", "standards")


def report_on(survey: Survey, settings: Settings, notes: Notes) -> Result:
    lakes, names = Lakes.of(survey, MOST_LAKES_WITH_PAGES), Names(settings.standards)
    parts, records, fish = [], dict[str, list[Row]](), dict[str, dict[str, Fish]]()
    raised, too_few = list[tuple[Note, Place]](), set[tuple[str, str]]()
    estimating = each("Estimating each lake", partial(estimate_lake, settings), lakes)
    for name, (ledger, drawn) in zip(lakes.names, estimating, strict=True):
        parts.append(np.array(ledger.estimates, object))
        for table, rows in ledger.tables.items():
            records.setdefault(table, []).extend(rows)
        fish |= {name: drawn} if drawn else {}
        if survey.site in (None, name):
            raised += ledger.raised
            too_few |= ledger.too_few
    estimates = _estimates(np.concatenate(parts))
    tables = {name: pd.DataFrame(rows) for name, rows in records.items()}
    tables["summary"] = comparisons.summary(tables["summary"], estimates)
    if len(lakes) > 1:
        tables["standing"] = comparisons.standing(estimates, tables["surveys"])
        tables |= {} if survey.site else {"region": comparisons.region(tables["summary"], tables["standing"])}
    if survey.site:
        estimates = estimates[estimates["site"] == survey.site]
        tables = {name: table[table["site"] == survey.site] for name, table in tables.items()}
    species = estimates["species"].unique()
    tables["standards"] = pd.DataFrame(
        [{"species": each} | settings.standards[each].row(weight=True) for each in species]
    )
    if agreement := agreement_of(survey.readings, survey.site):
        tables["ageing"] = agreement.table()
        raised += agreement.raised
    tables = {name: tables[name] for name in _ORDER if name in tables and len(tables[name])}

    checks.tell_raised(
        [(note, names.of_place(place, several=len(lakes) > 1 and not survey.site)) for note, place in raised], notes
    )
    checks.tell_too_few({(what, names.in_sentence(each)) for what, each in too_few}, notes)
    if "data_check" in tables:
        checks.tell_mistyped(tables["data_check"], tables["data_check"]["left_out_of"] == ALL_SIZES, notes)
    findings, figures, presentation = set_out(estimates, tables, fish, settings, names, agreement and agreement[:2])
    return Result(
        _with_blanks(estimates),
        {name: _with_blanks(table) for name, table in tables.items()},
        figures,
        None,
        findings,
        (*labels.METHOD, *[AGEING_METHOD] * bool(agreement)),
        labels.CAPTIONS,
        presentation=presentation,
    )


def _estimates(rows: np.ndarray) -> pd.DataFrame:
    kinds = {"year": int, "age": float} | dict.fromkeys(VALUES, float)
    frame = pd.DataFrame(
        {
            name: rows[:, at].astype(kinds[name]) if name in kinds else pd.array(rows[:, at], dtype="str")
            for at, name in enumerate(COLUMNS)
        }
    )
    # Each species' gears come first, and then what is from all of them.
    sites, species = (pd.factorize(frame[name])[0] for name in ("site", "species"))
    order = np.lexsort((frame["year"], pd.factorize(frame["gear"], sort=True)[0], frame["gear"] == "", species, sites))
    return frame.iloc[order]


def _with_blanks(table: pd.DataFrame) -> pd.DataFrame:
    """A key that the file does not give is blank in a result."""
    columns = {}
    for name in table.columns:
        values = table[name]
        if name in ("year", "age", "sets"):
            columns[name] = values.astype(float).mask((values == 0) & (name == "year")).astype("Int64")
        elif values.dtype == "str":
            columns[name] = values.mask(values == "")
        else:
            columns[name] = pd.Series(key_column(values.tolist()), values.index) if values.dtype == object else values
    return pd.DataFrame(columns).reset_index(drop=True)
