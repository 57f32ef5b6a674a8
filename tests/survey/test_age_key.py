import pandas as pd
import pytest
from helpers import message, value

import vitreus


def test_an_age_key_on_a_hand_worked_case():
    aged = [(300, 2), (310, 2), (320, 3), (325, 3), (340, 4), (None, 9)]
    fish = pd.DataFrame([*aged, *[(305, None)] * 6, (349, None), (500, None)], columns=["length", "age"])
    result = vitreus.age_key(fish, bin_mm=25)
    assert list(result.numbers["fish"]) == pytest.approx([6, 3 + 1.5, 1.5])
    assert value(result, "proportion", age=3) == pytest.approx(4.5 / 12)
    assert value(result, "mean_length", age=3) == pytest.approx((3 * 320 + 1.5 * 325) / 4.5)
    assert "1 row with no length" in message(result, "rows_left_out")
    assert "from 500 mm" in message(result, "bins_not_aged")
