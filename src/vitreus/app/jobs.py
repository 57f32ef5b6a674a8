"""The jobs that one starts from. A job is a few analyses on one page, each feeding the next."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from vitreus.app.studies.study import Study


class Step(NamedTuple):
    """`asks` are the options to show first. `takes` has the analysis whose result goes in each of its options.

    `needs` are marked as needed, though the analysis has other ways to do without them. A step that is `if_fed` is
    passed over unless there is a table for it.
    """

    analysis: str
    asks: str = ""
    takes: Mapping[str, str] = {}
    needs: str = ""
    if_fed: bool = False


class Job(NamedTuple):
    """One that runs `at_once` asks nothing, if its tables are there. Where `last_leads`, that form is on top."""

    title: str
    gives: str
    brings: str
    steps: tuple[Step, ...]
    at_once: bool = False
    last_leads: bool = False


_RULES = "min_length protected_slot harvest_slot fishing_mortality natural_mortality release_mortality"
JOBS = {
    "survey": Job(
        "Report on a survey",
        "Catch rates, sizes, condition, growth and mortality of every species, and how they have changed.",
        "your survey's workbook, or a table of fish and one of sets",
        (Step("lake_report", "fish sets ages site"),),
        at_once=True,
    ),
    "safe": Job(
        "Set safe harvests",
        "Next season's adults, and what may be taken, in every lake of a region.",
        "a table of population estimates by lake and year, with each lake's area",
        (Step("safe_harvest", "estimates lakes season limit risk terms"),),
    ),
    "tags": Job(
        "From tags to quotas",
        "Where fish go after spawning, and quotas that keep each population under its limit.",
        "tables of the tags released, the tags returned, and each lake's spawners",
        (
            Step("movement", "releases recoveries reporting_prior homing fishing_prior natural_mortality tag_loss"),
            Step("quota", "sites movement season spearing angling limit risk", {"movement": "movement"}),
        ),
    ),
    "limits": Job(
        "Compare length limits",
        "The yield and the eggs that each minimum length or slot would give.",
        "a table of fish with their lengths, weights and ages; or type a life history below",
        (
            Step("growth", "fish bin_mm", if_fed=True),
            Step("condition", "fish species", if_fed=True),
            Step("natural_mortality", "max_age temperature", {"growth": "growth"}),
            Step("length_limits", _RULES, {name: name for name in ("growth", "condition", "natural_mortality")}),
        ),
        last_leads=True,
    ),
    "stock": Job(
        "Assess a stock",
        "Numbers, spawning biomass and fishing mortality, from catches, ages and surveys.",
        "tables of catch, ages, biology and surveys; or an ASAP file, or ICES files",
        (
            Step(
                "catch_at_age",
                "catch ages biology surveys natural_mortality weight_unit number_unit fleets",
                needs="catch ages biology",
            ),
        ),
    ),
}
_FURTHER_STEPS = (Step("strategies", "assessment fleet multipliers recruitment years policies states"),)
_IN_PLACE_OF = {"growth": ["waters", "linf", "k", "t0"], "condition": ["weight_a", "weight_b"]}


def step_for(analysis: str) -> Step:
    """What a long form shows first, when it is not opened as part of a job."""
    steps = [*(step for job in JOBS.values() for step in job.steps if not step.if_fed), *_FURTHER_STEPS]
    step = next((own for own in steps if own.analysis == analysis), Step(analysis))
    return step._replace(asks=" ".join([step.asks, *step.takes, *_in_place_of(step.takes)]).strip())


def _in_place_of(options: Iterable[str]) -> list[str]:
    """What must be typed when there is no such result to take."""
    return [name for option in options for name in _IN_PLACE_OF.get(option, [])]


def fits(study: Study, job: Job) -> bool:
    from vitreus.app.data.fitting import fits_any

    first, last = (fits_any(study.tables, job.steps[index].analysis) for index in (0, -1))
    return first or (last and job.steps[0].if_fed) or bool(_model_file(study, job.steps[0].analysis))


def begin(study: Study, key: str) -> None:
    """Put the job's forms in hand. Call it again when tables are added: what has been typed is kept."""
    from vitreus.app.data.fitting import fits_any
    from vitreus.app.forms.drafts import new_draft

    record, job = study.record, JOBS[key]
    earlier = {study.analysis(name): name for name in record.in_hand if record.job == key and name in record.drafts}
    put_down(study, keeping=list(earlier.values()))
    names: dict[str, str] = {}
    for step in job.steps:
        is_last = step is job.steps[-1]
        done = [name for name in study.sections if study.analysis(name) == step.analysis]
        if len(done) == 1 and not is_last and step.analysis not in earlier:
            names[step.analysis] = done[0]
            continue
        given: dict[str, Any] = {option: {"from": names[own]} for option, own in step.takes.items() if own in names}
        if not is_last and ((step.takes and not given) or (step.if_fed and not fits_any(study.tables, step.analysis))):
            continue
        instead = _in_place_of(option for option in step.takes if option not in given)
        name = names[step.analysis] = earlier.get(step.analysis) or new_draft(study, step.analysis, {})
        record.drafts[name].given = given | _model_file(study, step.analysis)
        record.drafts[name].asks = [*instead, *step.asks.split()]
        record.in_hand.append(name)
    record.job = key


def _model_file(study: Study, analysis: str) -> dict[str, str]:
    """One .dat file is ASAP's, and many are a set from ICES."""
    files = study.files.model_files
    if analysis != "catch_at_age" or study.files.table_files or any("/" in name for name in files):
        return {}
    return {"asap": files[0]} if len(files) == 1 else {"lowestoft": "."} if len(files) > 4 else {}


def put_down(study: Study, keeping: list[str] | None = None) -> None:
    """Forms that were only looked at are not kept. A job's stay together if any of them was typed in."""
    record = study.record
    typed = any(record.drafts[name].touched for name in record.in_hand if name in record.drafts)
    for name in record.in_hand:
        if not typed and name not in (keeping or []):
            record.drafts.pop(name, None)
    record.job, record.in_hand = "", []
