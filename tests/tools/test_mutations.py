"""The list of deliberate errors keeps up with the code. `python tools/try_mutations.py` tries them."""

import runpy

from helpers import ROOT

MUTATIONS = runpy.run_path(ROOT / "tools/try_mutations.py")["read_mutations"]()


def test_each_error_can_be_made_and_is_still_python():
    for mutation in MUTATIONS:
        source = (ROOT / "src/vitreus" / mutation.file).read_text("utf-8")
        changed = mutation.applied_to(source)
        assert changed != source, mutation.what
        compile(changed, mutation.file, "exec")


def test_each_error_names_tests_that_exist():
    for mutation in MUTATIONS:
        assert mutation.tests, mutation.what
        for file, _, name in (test.partition("::") for test in mutation.tests):
            text = (ROOT / file).read_text("utf-8")
            assert not name or f"def {name.partition('[')[0]}(" in text, mutation.what
