"""Reading the columns of fates, rewards and fisheries, in crews' own words.

A table gains a column only if its study has the thing recorded: `kind` of tag, `outcome` of a capture, or its `sender`.
"""

from __future__ import annotations

import math
import re

import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed, percent
from vitreus.tables.headers import key
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded, note_misspellings
from vitreus.tagging.options import Recording

STANDARD, HIGH_REWARD = KINDS = ("standard tags", "high-reward tags")
MARKS = ("kind", "outcome", "sender")
KEPT, RELEASED, UNKNOWN = "kept", "released", "unknown"

_FATES = {
    KEPT: re.compile(r"k|h|keep|(kept|harvest(ed)?|killed|retained|creeled|sold)( fish)?"),
    RELEASED: re.compile(
        r"rel|c ?[&/] ?r|catch.(and|&).release|let go|returned to (the )?water|"
        r"(re-?)?released?([ ,(-]+(fish|alive|live|with(out)? (the )?tag|tag (on|off|removed|intact))\)?)*"
    ),
    UNKNOWN: re.compile(r"u|unk|unkn|unknown|\?+|not (known|recorded|reported|given|stated)"),
}
_YES, _NO = re.compile(r"1|y|yes|t|true|x"), re.compile(r"0|n|no|f|false")
_HIGH = re.compile(r"y|yes|true|(high|hi)([ -]?(reward|value))?( tag)?|hr")
_STANDARD = re.compile(r"n|no|false|none|(standard|std|regular|low|control|non?)([ -]?(reward|value))?( tag)?")
_AMOUNT = re.compile(r"(?:us|ca|c)?[$€£]? ?(\d+(?:[.,]\d\d?)?) ?(?:[$€£]|usd|cad|dollars)?")
_MANY_UNKNOWN = 0.1


def read_marks(releases: Loaded, recoveries: Loaded, options: Recording, sender: str | None, notes: Notes) -> None:
    """`sender` is the column of `recoveries` by which reporting varies, if one is. A matrix is both tables."""
    _read_rewards(releases, recoveries, options.full_reporting_reward, notes)
    _read_fates(recoveries, notes)
    if sender is None:
        return
    if sender not in recoveries.headers:
        raise InputError(
            f"reporting_by = \"fishery\" needs a column 'fishery' in {recoveries.name}. Add it, or name yours, as in "
            f"{recoveries.advice('columns', {'fishery': 'Gear'})}"
        )
    frame = recoveries.frame
    recoveries.fault(
        frame.index[frame[sender].isna() & _counts(recoveries).gt(0)], sender, "there is no value. Fill it in."
    )
    note_misspellings(recoveries.name, frame[sender], notes)
    # Every group of `by` then has the same ones, so that one set of priors serves them all.
    frame["sender"] = pd.Categorical(frame[sender], in_order(frame[sender].dropna().unique()))


def _counts(table: Loaded) -> pd.Series:
    return table.frame["recovered"].fillna(0) if "recovered" in table.frame else pd.Series(1.0, table.frame.index)


def _read_fates(table: Loaded, notes: Notes) -> None:
    if "fate" not in table.headers:
        return
    header, labels = table.headers["fate"], table.frame["fate"]
    meanings = _meanings(list(labels.dropna().unique()), header)
    if strange := sorted(label for label, meaning in meanings.items() if meaning is None):
        guesses = {label: (KEPT, RELEASED, UNKNOWN)[min(index, 2)] for index, label in enumerate(strange[:12])}
        table.fault(
            table.frame.index[labels.isin(strange)],
            "fate",
            f"{listed(map(repr, strange), 6)} could mean kept or released, since agencies' codes differ. Say which is "
            f"{KEPT}, {RELEASED} or {UNKNOWN}, in place of these guesses: {table.advice('codes', {'fate': guesses})}. "
            "Delete the row of a tag that was found and not caught.",
        )
        return
    outcome = labels.map(meanings).fillna(UNKNOWN)
    kept, released, unknown = (_counts(table)[outcome == fate].sum() for fate in (KEPT, RELEASED, UNKNOWN))
    if released and not kept and (blank := labels.isna() & _counts(table).gt(0)).any():
        table.fault(
            table.frame.index[blank],
            "fate",
            f"only released fish have a fate, so a blank may mean kept. Write {KEPT} or {UNKNOWN} in each.",
        )
    if released:
        table.frame["outcome"] = outcome
    if unknown:
        share = unknown / (kept + released + unknown)
        taken = (
            "kept and released in the same shares as the others" if released else "kept, since none is marked released"
        )
        (notes.warn if share > _MANY_UNKNOWN else notes.inform)(
            "fates_unknown",
            f"{table.name}: '{header}' gives no fate for {counted(unknown, 'return')} ({percent(share)}). Those fish "
            f"were taken to be {taken}. If more of them were released, fishing mortality is too high.",
        )


def _meanings(labels: list[str], header: str) -> dict[str, str | None]:
    asked = re.fullmatch(r"(?:fish|was|is)?(kept|harvested|retained|killed|released)(?:yn|flag)?", key(header))
    # Alone, R could be retained.
    paired = any(_FATES[KEPT].fullmatch(label.casefold()) for label in labels)

    def meaning(text: str) -> str | None:
        if asked and (_YES.fullmatch(text) or _NO.fullmatch(text)):
            return RELEASED if bool(_YES.fullmatch(text)) == (asked[1] == RELEASED) else KEPT
        if text == "r" and paired:
            return RELEASED
        return next((fate for fate, pattern in _FATES.items() if pattern.fullmatch(text)), None)

    return {label: meaning(label.casefold()) for label in labels}


def _read_rewards(releases: Loaded, recoveries: Loaded, full: float, notes: Notes) -> None:
    tables = [releases] if "tag" in recoveries.frame or recoveries is releases else [releases, recoveries]
    if lacking := [table for table in tables if "reward" not in table.headers]:
        for table in (releases, recoveries):
            if "reward" in table.headers and table.frame["reward"].nunique(dropna=False) > 1:
                notes.warn(
                    "rewards_unused",
                    f"{table.name}: '{table.headers['reward']}' has several rewards, but {lacking[0].name} has no such "
                    "column, so every tag was taken to be reported alike and fishing mortality is biased. Add the "
                    "column 'reward' there too.",
                )
        return
    worth = [_worth(table, full) for table in tables]
    tagged = releases.frame["released"].to_numpy() > 0 if "released" in releases.frame else slice(None)
    amounts = sorted(worth[0][tagged].dropna().unique())
    lesser = [amount for amount in amounts if amount < full]
    if lesser != amounts:
        for table, own in zip(tables, worth, strict=True):
            table.frame["kind"] = (own >= full).map({False: STANDARD, True: HIGH_REWARD})
    if len(lesser) > 1:
        pooled = f"{releases.name}: '{releases.headers['reward']}' has rewards of {listed(f'{x:g}' for x in lesser)}"
        if lesser == amounts:
            notes.warn(
                "rewards_unused",
                f"{pooled}, all under {full:g}, so every tag was taken to be reported alike, which biases fishing "
                f"mortality. If the highest are all reported, set full_reporting_reward = {lesser[-1]:g}.",
            )
        else:
            notes.warn(
                "rewards_pooled",
                f"{pooled}, which were all taken as standard tags with one reporting rate. If their mix changed among "
                "years or sites, the estimates are biased: keep one of them, and the high rewards, with `where`.",
            )


def _worth(table: Loaded, full: float) -> pd.Series:
    """Each row's reward. A word for a high one is worth any amount."""

    def amount(text: str) -> float:
        if found := _AMOUNT.fullmatch(re.sub(r"(?<=\d),(?=\d{3})", "", text)):
            return float(found[1].replace(",", "."))
        return math.inf if _HIGH.fullmatch(text) else 0.0 if _STANDARD.fullmatch(text) else math.nan

    labels = table.frame["reward"]
    amounts = {label: amount(label.casefold()) for label in labels.dropna().unique()}
    if strange := sorted(label for label, value in amounts.items() if math.isnan(value)):
        # With all at 0, the advice as pasted would pool the rewards.
        guesses = dict.fromkeys(strange[:12], 0) | {strange[:12][-1]: math.ceil(full)}
        table.fault(
            table.frame.index[labels.isin(strange)],
            "reward",
            f"{listed(map(repr, strange), 6)} is no amount. Write each tag's reward, with 0 for none, or say what "
            f"each code is worth, in place of these guesses: {table.advice('codes', {'reward': guesses})}",
        )
    if 0 in amounts.values() and len(set(amounts.values())) > 1:
        table.fault(table.frame.index[labels.isna()], "reward", "there is no reward, though others have 0. Fill it in.")
    return labels.map(amounts).astype(float).where(labels.notna(), 0.0)
