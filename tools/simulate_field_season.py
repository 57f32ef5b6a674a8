"""Write the age readings, removals and creel survey of the example `lake-survey`. Its ABOUT.md gives the true values.

python tools/simulate_field_season.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

OUT = Path(__file__).resolve().parents[1] / "src/vitreus/examples/lake-survey"
LAKE, WALLEYE = "Lake Simulacrum", 6000
TROUT = {"Inlet, lower": 140, "Inlet, upper": 85, "Outlet": 260}
# Fish kept, and released, for each angler-hour.
RATES = {"Walleye": (0.07, 0.12), "Yellow Perch": (0.3, 0.15), "Bluegill": (0.2, 0.2)}
HOLIDAYS = pd.to_datetime(["2024-05-27", "2024-07-04", "2024-09-02"])


def readings(rng: np.random.Generator) -> pd.DataFrame:
    """Two readers of otoliths, and one of scales, which miss the later years."""
    age = np.minimum(rng.geometric(0.22, 120) + 1, 14)
    seen = {"Otolith 1": age, "Otolith 2": age, "Scale": np.minimum(age, 6 + 0.55 * (age - 6))}
    table = pd.DataFrame({name: np.round(own * (1 + 0.06 * rng.normal(size=120))) for name, own in seen.items()})
    table.loc[rng.choice(120, 4, replace=False), "Otolith 2"] = np.nan
    return pd.concat([pd.DataFrame({"Fish": np.arange(1, 121), "Species": "Walleye"}), table.astype("Int64")], axis=1)


def removals(rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for site, left in TROUT.items():
        for number in (1, 2, 3):
            left -= (catch := rng.binomial(left, 0.5))
            rows.append({"Site": site, "Species": "Brook Trout", "Pass": number, "Catch": catch})
    return pd.DataFrame(rows)


def marking(rng: np.random.Generator) -> pd.DataFrame:
    marks = {"Marked": 900, "Caught": 600, "Recaptured": rng.hypergeometric(900, WALLEYE - 900, 600)}
    return pd.DataFrame([{"Lake": LAKE, "Year": 2024, "Species": "Walleye"} | marks])


def creel(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """One of each sampled day's two 7-hour periods is worked, with two counts."""
    dates = pd.date_range("2024-05-04", "2024-09-30")
    weekend = (dates.day_of_week > 4) | dates.isin(HOLIDAYS)
    bite = rng.lognormal(-0.045, 0.3, len(dates))
    anglers = np.where(weekend, 16, 7) * np.linspace(1.3, 0.7, len(dates)) * rng.gamma(8, 1 / 8, len(dates))
    truth = {name: round((14 * anglers * bite).sum() * kept) for name, (kept, _) in RATES.items()}
    print(f"Effort {14 * anglers.sum():,.0f} angler-hours; kept {truth}")
    days = sorted(day for kind in (weekend, ~weekend) for day in rng.choice(np.flatnonzero(kind), 22, replace=False))
    counts, interviews, catch = [], [], []
    for day in days:
        date, period = dates[day], ("AM", "PM")[rng.integers(2)]
        for time in {"AM": ("08:30", "12:00"), "PM": ("15:30", "19:00")}[period]:
            boat, shore = rng.poisson(anglers[day] * np.array([0.75, 0.25]))
            where = {"Lake": LAKE, "Date": date, "Period": period, "Time": time}
            counts.append(where | {"Boat anglers": boat, "Shore anglers": shore})
        for _ in range(rng.poisson(anglers[day] / 2)):
            number, size, hours = len(interviews) + 1, rng.integers(1, 4), round(4 * rng.gamma(5, 0.7) + 1) / 4
            interviews.append({"Interview": number, "Date": date, "Anglers": size, "Hours": hours, "Trip": "complete"})
            for name, rates in RATES.items():
                fish = rng.poisson(np.array(rates) * size * hours * bite[day] * rng.gamma(1.5, 1 / 1.5))
                catch += [{"Interview": number, "Species": name, "Kept": fish[0], "Released": fish[1]}] * int(
                    fish.any()
                )
    calendar = pd.DataFrame({"Date": dates, "Day type": np.where(weekend, "weekend", "weekday")})
    tables = {"calendar": calendar, "counts": counts, "interviews": interviews, "catch": catch}
    return {f"creel-{name}": pd.DataFrame(rows) for name, rows in tables.items()}


if __name__ == "__main__":
    streams = np.random.default_rng(1).spawn(4)
    tables = {"readings": readings(streams[0]), "removals": removals(streams[1]), "marking": marking(streams[2])}
    for name, table in (tables | creel(streams[3])).items():
        table.to_csv(OUT / f"simulated-{name}.csv", index=False, lineterminator="\n")
