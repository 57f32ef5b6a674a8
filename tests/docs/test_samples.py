"""Runs the samples in the README and the manual, each page in an empty folder of its own and from top to bottom.

A fenced block's language says what is done with it:

- `sh`, `bat`: each line is run, unless `CHECKED_ONLY` lists it.
- `python`: it is run. A page's blocks share their variables.
- `toml`, `csv`: it is saved under the file name that ends the sentence before it, for a later sample to use.
- `text`: each line must be in what the last commands printed. `...` stands for words left out.
- `slurm`: its `dask` and `vitreus` commands are checked.
- `diagram`: nothing.

In the prose, a call such as `vitreus.growth(...)` is run too, and a command is checked against the program.

To be quick, sampling is cut short, and figures, Word files and workbooks are left out. Other tests check those.
"""

import os
import re
import shlex
import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest
from helpers import ROOT

import vitreus
from vitreus.cli.program import build, run_command
from vitreus.core.declarations.analysis import Analysis, Job
from vitreus.core.plotting.figure import Figure
from vitreus.study.file import read_study

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
ANY_PNG = (ROOT / "tests/data/format-1/growth/figures/growth.png").read_bytes()
MOST_EFFORT = {"chains": 2, "warmup": 150, "draws": 150, "replicates": 100, "residuals": False}

_CODE = re.compile(
    r"(?:`(?P<file>[\w./-]+)`:\n\n)?^```(?P<language>\w*)\n(?P<block>.*?)^```$|`(?P<span>[^`\n]+)`",
    re.MULTILINE | re.DOTALL,
)
_COMMAND = re.compile(r"(vitreus|make|pytest|pip|python|py|\.venv\S+) ")


@dataclass(frozen=True)
class Sample:
    kind: str
    text: str
    file: str | None = None


def samples_of(page):
    for found in _CODE.finditer(page):
        if found["span"] is None:
            yield Sample(found["language"], found["block"], found["file"])
        elif re.match(r"vitreus\.\w+\(", found["span"]):
            yield Sample("python", found["span"])
        elif _COMMAND.match(found["span"]):
            yield Sample("mention", found["span"])


def words_of(line):
    """A command's words, with its program named as it is in an activated environment on any system."""
    program, *rest = shlex.split(re.sub(r"^[A-Z_]+=\S+ ", "", line).replace("\\", "/"), comments=True)
    program = {"py": "python", "python3": "python"}.get(program, Path(program).name)
    return rest[1:] if program == "python" and rest[:2] == ["-m", "pip"] else [program, *rest]


def arguments_parse(words):
    name = words[1]
    if name in ("--help", "--version") or "--help" in words:
        assert run_command(words[1:]) == 0
        return
    program = build(name)
    assert name in program
    if words[2:]:
        program.parse_args(words[1:], exit_on_error=False, print_error=False)


def study_is_sound(words):
    arguments_parse(words)
    study = read_study(Path(words[2]))
    assert study.problems == []
    for section in study.sections.values():
        if not section.links:
            section.prepare({})


def target_exists(words):
    assert re.search(rf"^{words[1]}:", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)


def named_tests_exist(words):
    for file, _, name in (word.partition("::") for word in words[1:] if not word.startswith("-")):
        assert (ROOT / file).exists()
        assert not name or f"def {name}(" in (ROOT / file).read_text("utf-8")


def script_exists(words):
    assert (ROOT / words[1]).is_file()


def makes_the_usual_environment(words):
    assert words == ["python", "-m", "venv", ".venv"]


def names_this_package(words):
    line = " ".join(words)
    assert set(re.findall(r"\[(\w+)\]", line)) <= PROJECT["optional-dependencies"].keys()
    assert set(re.findall(r"vitreus-(.+?)-py3", line)) <= {vitreus.__version__}
    assert all((ROOT / word).exists() for word in words if word.endswith(".txt"))


def dask_takes(words):
    from distributed.cli import dask_scheduler, dask_worker

    {"scheduler": dask_scheduler, "worker": dask_worker}[words[1]].main.make_context(words[1], words[2:])


CHECKED_ONLY = (
    (r"dask ", dask_takes, "it serves until it is stopped; tests/core/workers starts it"),
    (r"vitreus run .* --scheduler ", study_is_sound, "it needs a cluster; tests/core/workers runs a study on one"),
    (r"make ", target_exists, "it installs packages, and `make test` would run this test"),
    (r"pytest\b", named_tests_exist, "it is this suite"),
    (r"python -m venv ", makes_the_usual_environment, "it is only of use to the install that follows"),
    (r"pip (install|wheel) ", names_this_package, "it needs the network"),
    (r"python (benchmarks|tools)/", script_exists, "it takes minutes"),
    (r"vitreus app\b", arguments_parse, "it serves until it is stopped; tests/app starts it"),
    (r"vitreus run \S*models\.toml", study_is_sound, "its models take minutes to sample"),
    (r"vitreus run \S*variance-ratios\.toml", study_is_sound, "it takes a minute; tests/assessment runs it"),
    (r"vitreus run peers\.toml", arguments_parse, "its data sets are not ours to ship"),
    (r"vitreus catch-at-age --(asap|lowestoft) ", arguments_parse, "these stocks' files are not ours to ship"),
)


def perform(line, *, mention=False):
    words = words_of(line)
    check = next((check for pattern, check, _ in CHECKED_ONLY if re.match(pattern, " ".join(words))), None)
    if mention and words[0] == "vitreus":
        arguments_parse(words)
    elif check:
        check(words)
    elif words[0] == "cd":
        os.chdir(words[1])
    else:
        assert words[0] == "vitreus", f"This test cannot run: {line}"
        assert run_command(words[1:]) == 0, line


def follow(page, capsys):
    """Do as a reader of the page would, in the current folder."""
    samples, variables, printed = list(samples_of(page)), {"vitreus": vitreus}, ""
    for index, sample in enumerate(samples):
        if sample.kind in ("sh", "bat"):
            capsys.readouterr()
            for line in sample.text.splitlines():
                perform(line)
            printed = " ".join("".join(capsys.readouterr()).split())
        elif sample.kind == "slurm":
            for line in re.findall(r"^(?:srun )?((?:dask|vitreus) [^&\n]*)", sample.text, re.MULTILINE):
                perform(line)
        elif sample.kind == "mention":
            perform(sample.text, mention=True)
        elif sample.kind == "python":
            exec(sample.text, variables)
        elif sample.kind in ("toml", "csv"):
            assert sample.file, f"End the sentence before this with its file's name and a colon:\n{sample.text}"
            assert any(sample.file in later.text for later in samples[index + 1 :]), f"Nothing uses {sample.file}"
            Path(sample.file).write_text(sample.text, "utf-8")
        elif sample.kind == "text":
            for piece in re.split(r"\n|\.\.\.", sample.text):
                assert " ".join(piece.split()) in printed, f"This was not printed: {piece}"
        else:
            assert sample.kind == "diagram", f"Give this block a language that is run:\n{sample.text}"


@pytest.fixture(scope="module")
def finished():
    """Results by fingerprint, since several pages make the same fit."""
    return {}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """An empty folder, but for the published rates that validation.md reads from the repository."""
    shutil.copytree(ROOT / "tests/data/published", tmp_path / "tests/data/published")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def hurry(finished, monkeypatch):
    check, run = Analysis.check, Job.run

    def cut_short(*args, **kwargs):
        values = check(*args, **kwargs)
        values |= {"draws": values["draws"] or MOST_EFFORT["draws"]} if "draws" in values else {}
        return values | {name: min(values[name], most) for name, most in MOST_EFFORT.items() if values.get(name)}

    def once(job):
        if job.origin.fingerprint not in finished:
            finished[job.origin.fingerprint] = run(job)
        return finished[job.origin.fingerprint]

    monkeypatch.setattr(Analysis, "check", cut_short)
    monkeypatch.setattr(Job, "run", once)
    monkeypatch.setattr(Figure, "png", ANY_PNG)
    monkeypatch.setattr("vitreus.report.workbook.workbook", lambda _: b"")
    monkeypatch.setattr("vitreus.report.word.word_file", lambda _: b"")


@pytest.mark.usefixtures("desk", "hurry")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_sample_works(page, capsys):
    follow(page.read_text("utf-8"), capsys)


@pytest.mark.usefixtures("desk")
@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```sh\nvitreus growth missing.csv\n```", "missing.csv"),
        ("```sh\nRscript growth.R\n```", "cannot run"),
        ("```\nvitreus demo\n```", "language"),
        ("Type `vitreus grow`.", "grow"),
        ("Type `make nothing`.", "nothing"),
        ("In `a.toml`:\n\n```toml\n[growth]\n```", "Nothing uses"),
        ("```sh\nvitreus --version\n```\n\n```text\nSomething else\n```", "not printed"),
    ],
)
def test_a_wrong_sample_is_caught(page, complaint, capsys):
    with pytest.raises(AssertionError, match=complaint):
        follow(page, capsys)
