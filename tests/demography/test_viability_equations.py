"""The classes of threat."""

import pytest

from vitreus.demography.viability.model import zones_of


@pytest.mark.parametrize(("generation", "years"), [(1, [5, 20, 100]), (2, [5, 20, 100]), (7, [14, 70, 100])])
def test_mace_and_landes_horizons_are_years_or_generations_whichever_is_longer(generation, years):
    assert [(zone.risk, zone.years) for zone in zones_of(generation)] == list(zip([0.5, 0.2, 0.1], years, strict=True))
