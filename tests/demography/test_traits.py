"""The life-history options, which are declared once for all four analyses."""

import pytest

from vitreus.demography import traits
from vitreus.study.catalog import ANALYSES


@pytest.mark.parametrize("name", ["leslie", "leslie_sensitivity", "viability", "length_limits"])
def test_each_trait_is_both_an_option_and_a_column_of_waters(name):
    parameters = ANALYSES[name].parameters
    marked = {
        own.name: mark.name for own in parameters.values() for mark in own.marks if isinstance(mark, traits.Trait)
    }
    [layout] = parameters["waters"].layouts
    columns = {column.name for column in layout.columns} - {"site", "species"}
    assert list(marked) == list(marked.values())
    assert set(marked) <= columns <= set(parameters)


def test_the_help_states_each_default():
    for name, default in traits.DEFAULTS.items():
        assert ANALYSES["leslie"].parameters[name].help.endswith(f" {default:g}.")
