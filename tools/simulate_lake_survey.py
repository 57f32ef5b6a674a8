"""Write the simulated workbook of the example `lake-survey`. Its ABOUT.md gives the true values.

python tools/simulate_lake_survey.py
"""

import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xlsxwriter

from vitreus.biology.species import find_species

OUT = Path(__file__).resolve().parents[1] / "src/vitreus/examples/lake-survey/simulated-survey.xlsx"
LAKE, YEARS = "Lake Simulacrum", (2022, 2023, 2024)
# Sets, the month and day of the first, the unit of effort, and the length in inches that is half retained.
GEARS = {
    "Gill net": (12, (9, 9), "net nights", 8),
    "Fyke net": (16, (5, 6), "net nights", 3.5),
    "Electrofishing": (8, (5, 28), "hours", 4),
}


class Stock(NamedTuple):
    """`rates` is the catch per unit of effort in each gear, and `condition` the relative weight in each year."""

    linf: float
    k: float
    z: float
    rates: tuple[float, float, float]
    trend: tuple[float, float, float] = (1, 1, 1)
    condition: tuple[float, float, float] = (95, 95, 95)
    aged_by: float = 0
    matures: float = 0


STOCKS = {
    "Walleye": Stock(26, 0.24, 0.45, (15, 4, 0), (1, 0.7, 0.4), (93, 93, 93), 1, 15),
    "Yellow Perch": Stock(12, 0.3, 0.7, (4, 12, 0), (1, 1.5, 2.4), (96, 96, 96), 0.5),
    "Bluegill": Stock(8.4, 0.24, 0.6, (0, 18, 50), condition=(98, 92, 85), aged_by=0.5),
    "Largemouth Bass": Stock(20, 0.22, 0.38, (0, 0.5, 42), condition=(102, 102, 102), aged_by=1),
    "Northern Pike": Stock(36, 0.24, 0.45, (3.5, 1, 0), condition=(91, 91, 91)),
}


def catch(rng: np.random.Generator, name: str, year: int, count: int, half: float) -> list[list]:
    """Fish from a steady age structure, as a gear that misses the small ones takes them."""
    stock, standard = STOCKS[name], find_species(name).standard_weight
    ages = rng.geometric(1 - np.exp(-stock.z), 60 * count + 60)
    lengths = stock.linf * (1 - np.exp(-stock.k * (ages + 0.5))) * rng.lognormal(0, 0.075, len(ages))
    kept = np.flatnonzero(rng.random(len(ages)) < 1 / (1 + np.exp(-12 * (lengths / max(half, 0.42 * stock.linf) - 1))))
    rows = []
    for age, length in zip(ages[kept[:count]], lengths[kept[:count]], strict=True):
        grams = 10 ** standard["log10_a"] * (25.4 * length) ** standard["b"] * stock.condition[year] / 100
        sex = mature = None
        if stock.matures:
            sex, mature = rng.choice(["F", "M"]), "NY"[int(rng.logistic(stock.matures, 0.9) < length)]
        rows.append([name, round(length, 1), round(grams * rng.lognormal(0, 0.07) / 453.59, 3), int(age), sex, mature])
    return rows


def survey(rng: np.random.Generator) -> dict[str, list[list]]:
    sets = [["Lake", "Date", "Gear", "Set", "Effort", "Effort unit"]]
    sheets = {}
    for year, number in enumerate(YEARS):
        fish = []
        for at, (gear, (count, start, unit, half)) in enumerate(GEARS.items()):
            for index in range(count):
                day = datetime.date(number, *start) + datetime.timedelta(index // 4)
                name, effort = f"{gear[0]}{index + 1}", round(rng.uniform(0.4, 0.6), 2) if unit == "hours" else 1
                sets.append([LAKE, day, gear, name, effort, unit])
                for species, stock in STOCKS.items():
                    caught = rng.poisson(stock.rates[at] * stock.trend[year] * effort * rng.gamma(7, 1 / 7))
                    fish += [[day, gear, name, *row] for row in catch(rng, species, year, caught, half)]
        aged: dict[tuple[str, int], int] = {}
        for row in (fish[index] for index in rng.permutation(len(fish))):
            width = STOCKS[row[3]].aged_by
            bin_ = (row[3], int(row[4] // (width or 1)))
            aged[bin_] = aged.get(bin_, 0) + 1
            row[6] = row[6] if width and aged[bin_] <= 10 else None
        header = ["Date", "Gear", "Set", "Species", "Length (in)", "Weight (lb)", "Age", "Sex", "Mature"]
        sheets[str(number)] = [header, *fish]
    slip = next(row for row in sheets[str(YEARS[-1])][40:] if row[3] == "Walleye")
    slip[4] = round(10 * slip[4])  # A decimal point is lost, for the data check to find.
    return sheets | {"Sets": sets}


if __name__ == "__main__":
    OUT.parent.mkdir(exist_ok=True)
    with xlsxwriter.Workbook(OUT, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"title": "A simulated lake survey", "created": datetime.datetime(2025, 1, 1)})
        for title, rows in survey(np.random.default_rng(3)).items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, 8, 15)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
