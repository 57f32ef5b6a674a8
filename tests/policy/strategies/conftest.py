import pandas as pd
import pytest
import stocks

import vitreus


@pytest.fixture(scope="session")
def fit():
    """The small stock, its catch split 3 to 1 between two fleets."""
    tables = stocks.tables(stocks.stock())
    catch = tables["catch"]
    parts = [
        catch.assign(fleet=name, catch=share * catch["catch"]) for name, share in (("nets", 0.75), ("lines", 0.25))
    ]
    return vitreus.catch_at_age(**tables | {"catch": pd.concat(parts)}, fleets={"lines": {"same_as": "nets"}})
