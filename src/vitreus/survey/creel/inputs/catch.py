"""What each party kept and released, from a table of its own or from the interviews' columns."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from vitreus.biology.species import identity
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import capitalised, counted, listed
from vitreus.survey.creel.inputs.calendar import column, has
from vitreus.survey.creel.inputs.layouts import NUMBER
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.outliers import warn_of_outliers
from vitreus.survey.wide_tables import numbers_named
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key, words_of
from vitreus.tables.reader import Loaded
from vitreus.tables.sheet import Sheet
from vitreus.tables.species import is_fish_name

UNNAMED = "Fish"
_FATES = {
    "kept": re.compile(r"k|h|kept|keep|harv(est(ed)?)?|retained|creeled|killed"),
    "released": re.compile(r"r|rel|releas(e|ed)|returned|discarded"),
    "caught": re.compile(r"caught|catch|total"),
}
_FILLERS = ("n", "no", "num", "number", "of", "count")
_NOTHING = ("none", "nofish", "nocatch", "nothing", "0")
_AMOUNTS = {"number", "kept", "released", "caught"}


def species_columns(sheet: Sheet, species: str | None) -> dict[str, tuple[str, str]]:
    """By header, the species and fate of columns such as 'Walleye' or 'WAE released'. A fate may be ''."""
    used, found = {at for match in sheet.matches.values() for at in match.positions}, {}
    for at, header in enumerate(sheet.body.headers):
        words = [word for word in words_of(header) if word not in _FILLERS]
        fates = {word: fate for word in words if (fate := _fate_of(word))}
        name = " ".join(word for word in words if word not in fates)
        stated = any(len(word) > 3 and fate != "caught" for word, fate in fates.items()) and not re.search(
            "fish|all|weight|length|rate|hour|time", name
        )
        known = is_fish_name(name) or identity(name) == identity(species or "")
        if name and at not in used and (known or stated):
            fate = next((fate for fate in _FATES if fate in fates.values()), "")
            found[header] = (capitalised(identity(name)), fate)
    return dict(sorted(found.items()))


def _fate_of(word: str) -> str | None:
    return next((fate for fate, pattern in _FATES.items() if pattern.fullmatch(word.casefold())), None)


def number_parties(interviews: Loaded, catch: Loaded | None, design: Design, notes: Notes) -> None:
    """Give the rows of both tables the `number_of_party`, which is blank for a catch that has no interview."""
    frame = interviews.frame
    shared = [
        name for name in ("interview", "party") if all(name in t.headers for t in (interviews, catch or interviews))
    ]
    if catch is None and (not shared or "species" not in interviews.headers):
        frame["number_of_party"] = np.arange(len(frame))
        if "species" in interviews.headers and frame["species"].nunique() > 1:
            notes.warn(
                "parties_unnumbered",
                f"Each row of {interviews.name} was taken as another party. If a party has a row for each species, its "
                "hours count more than once and the harvest is too low: number the parties in a column 'interview'.",
            )
        return
    if not shared:
        raise InputError(
            f"{interviews.name} has no column that numbers the interviews as the catch does. Name it, as in "
            f"{interviews.advice('columns', {'interview': 'Your header'})}"
        )
    # Crews often number their interviews afresh each day, or at each lake.
    other = catch or interviews
    on = [shared[0], *["date"] * ("date" in other.headers and bool(other.frame["date"].notna().all()))]
    on += [column(name) for name in design.keys if has(interviews, name) and has(other, name)]
    numbers = frame.groupby(on).ngroup()
    frame["number_of_party"] = np.where(numbers >= 0, numbers, len(frame) + np.arange(len(frame)))
    if catch is None:
        hours = frame.groupby("number_of_party")["angler_hours"].transform("nunique")
        interviews.fault(
            frame.index[hours > 1], shared[0], "one interview has rows with different hours. Correct them."
        )
        return
    interviews.fault(
        frame.index[frame.duplicated("number_of_party", keep=False)],
        shared[0],
        f"the interview is given more than once. Give each its own number, or give {catch.name} the date too.",
    )
    known = frame.drop_duplicates(on).set_index(on)["number_of_party"]
    catch.frame["number_of_party"] = catch.frame[on].join(known, on=on)["number_of_party"]
    if (lost := catch.frame["number_of_party"].isna()).all():
        raise InputError(f"No interview of {catch.name} is in {interviews.name}. Number them alike in both.")
    if lost.any():
        picked = interviews.sheet is not None and bool(interviews.sheet.source.where)
        (notes.inform if picked else notes.warn)(
            "catch_unmatched",
            f"{catch.name}: left out {counted(lost.sum(), 'row')} whose interview is not in {interviews.name} "
            f"({rows_named(catch.frame.index[lost], 5)})." + " Correct them, or the harvest is too low." * (not picked),
        )


def read_catch(table: Loaded, across: Mapping[str, tuple[str, str]], design: Design, notes: Notes) -> pd.DataFrame:
    """By party and species, the fish `kept`, and those `released`, which are blank where they are not told."""
    rows = _across(table, across) if across else _down(table)
    if across:
        notes.inform("catch_found", f"{table.name}: the catch is that under {listed(map(repr, across), 30)}.")
    rows = rows[rows["number_of_party"].notna() & ~rows["species"].fillna("").map(key).isin(_NOTHING)]
    warn_of_outliers(table, rows["fish"], "fish for one party", notes)
    _warn_of_repeats(table, rows, notes)
    if rows["species"].isna().all():
        rows = rows.assign(species=design.species or UNNAMED)
    table.fault(rows.index[rows["species"].isna() & (rows["fish"] > 0)], "species", "there is no species. Fill it in.")
    if unsure := not rows["fate"].isin(["kept", "released"]).any():
        (notes.inform if across and not rows["fate"].any() else notes.warn)(
            "fate_unknown",
            f"{table.name} does not say which fish were released, and all were taken as kept. If some were not, the "
            "harvest is too high: give the numbers kept and released.",
        )
    rows = rows.assign(fate="kept" if unsure else rows["fate"].replace("", "kept"))
    fish = rows.groupby(["number_of_party", "species", "fate"])["fish"].sum().unstack("fate", fill_value=0)
    if "caught" in fish:
        given = rows.groupby("fate")["species"].unique()
        for fate, other in (("kept", "released"), ("released", "kept")):
            # The rest of a species' catch, unless the table gives that too.
            lacks = ~fish.index.get_level_values("species").isin(given.get(fate, []))
            rest = (fish["caught"] - fish.get(other, 0)).clip(lower=0)
            fish[fate] = rest.where(lacks, fish.get(fate, 0))
    fish = fish.assign(kept=fish.get("kept", 0.0)).drop(columns="caught", errors="ignore").reset_index()
    if across and "released" in fish:
        told = [species for species, fate in across.values() if fate in ("released", "caught")]
        fish["released"] = fish["released"].where(fish["species"].isin(told))
    return _of_species(table, fish, design.species) if design.species else fish


def _warn_of_repeats(table: Loaded, rows: pd.DataFrame, notes: Notes) -> None:
    """Rows of one fish repeat by nature, and a few others by chance, as where each angler has a row."""
    several = rows[rows["fish"] > 1]
    if (again := several.duplicated()).sum() >= max(3, len(several) / 5):
        notes.warn(
            "catch_repeated",
            f"{table.name}: some rows repeat another's interview, species, fate and number "
            f"({rows_named(several.index[again].unique(), 5)}), and were added to it. If they were entered twice, the "
            "harvest is too high: delete them.",
        )


def _across(table: Loaded, across: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    frame, parts = table.frame, []
    for named, (species, fate) in zip(numbers_named("catch", list(across)), across.values(), strict=True):
        fish = frame[named.key]
        table.fault(frame.index[(fish < 0) | (fish % 1 > 0)], named.key, "this is not a number of fish. Correct it.")
        parts.append(frame[["number_of_party"]].assign(species=species, fate=fate, fish=fish.fillna(0)))
    return pd.concat(parts)


def _down(table: Loaded) -> pd.DataFrame:
    frame, sheet = table.frame, table.sheet
    if not (_AMOUNTS | {"species"}) & table.headers.keys():
        raise InputError(
            f"{table.name} has no catch. Give `catch`, with each interview's species, fate and number; or give the "
            "interviews a column for each species, headed like 'Walleye kept'."
        )
    picked = [found[0] for name in sheet.source.where if (found := sheet.named(name))] if sheet else []
    if sheet and sheet.source.option == "interviews" and sheet.species in picked:
        raise InputError(
            f"Keeping one species of {table.name} with `where` drops the parties that caught none, and makes the "
            "harvest too high. Name it in `species` instead."
        )
    rows = frame[["number_of_party", "species"]]
    if "fate" not in table.headers and (columns := [fate for fate in _FATES if fate in table.headers]):
        if "number" in table.headers and "caught" not in columns:
            frame, columns = frame.assign(caught=frame["number"]), [*columns, "caught"]
        return pd.concat([rows.assign(fate=fate, fish=frame[fate].fillna(0)) for fate in columns])
    amount = next((name for name in ("number", "caught") if name in table.headers), None)
    if amount is None and (others := table.could_be(NUMBER, by_name=True)):
        raise InputError(
            f"{table.name} has no column for 'number'. If '{others[0]}' is the number of fish, name it: "
            f"{table.advice('columns', {'number': others[0]})}"
        )
    caught = frame["species"].notna() | frame["fate"].notna()
    caught &= ~frame["species"].fillna("").map(key).isin(_NOTHING)
    fish = frame[amount] if amount else caught.astype(float)
    if not table.faulty:
        table.fault(frame.index[fish.isna() & caught], amount, "there is no number. Write 0 if there were none.")
    if "fate" not in table.headers:
        return rows.assign(fate="", fish=fish.fillna(0))
    fates = frame["fate"].map({label: _fate_of(label) for label in frame["fate"].dropna().unique()})
    if (unknown := fates.isna() & (fish > 0)).any():
        labels = sorted(frame["fate"][unknown].dropna().unique())[:8]
        meanings = {label: "released" if "rel" in label.casefold() else "kept" for label in labels}
        codes = f", or say what the codes mean, as in {table.advice('codes', {'fate': meanings})}" if labels else "."
        table.fault(frame.index[unknown], "fate", f"the fate is not known. Write kept or released{codes}")
    return rows.assign(fate=fates, fish=fish.fillna(0))[fates.notna()]


def _of_species(table: Loaded, fish: pd.DataFrame, species: str) -> pd.DataFrame:
    names = sorted(fish["species"].unique())
    if not (own := [name for name in names if identity(name) == identity(species)]):
        raise InputError(
            f"{table.name} has no {species}: it has {listed(names)}. Name one of those, as in "
            f"{setting('species', names[0])}, or say what its codes mean with `species_codes`."
            if names
            else f"{table.name} has no fish at all. Check its columns."
        )
    return fish[fish["species"].isin(own)]
