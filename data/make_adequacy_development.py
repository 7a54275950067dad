"""Write data/adequacy_development: a synthetic system of twelve zones, given by its history and its plans.

python data/make_adequacy_development.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parent / "adequacy_development"
PAST, FUTURE = range(2021, 2026), range(2027, 2033)
HOLIDAYS = ["01-01", "01-02", "01-03", "01-04", "01-05", "01-06", "01-07", "01-08"]
HOLIDAYS += ["02-23", "03-08", "05-01", "05-09", "06-12", "11-04"]

# Mean load in 2025 (MW), yearly growth, mean temperature and its yearly swing (°C), share of load per °C in winter.
TERRITORIES = {"N": (640, 0.010, 0, 16, 0.005), "C": (2100, 0.014, 5, 14, 0.006), "S": (620, 0.034, 11, 12, 0.008)}
SHARES = {"N1": 0.45, "N2": 0.35, "N3": 0.2, "C1": 0.3, "C2": 0.25, "C3": 0.2, "C4": 0.15, "C5": 0.1}
SHARES |= {"S1": 0.45, "S2": 0.33, "S3": 0.22}
# The zone, how many units, their MW and their true outage rate.
FLEET = [
    ("N1", 6, 120, 0.015), ("N2", 4, 110, 0.04), ("N3", 2, 50, 0.04),
    ("C1", 5, 200, 0.05), ("C2", 2, 300, 0.06), ("C2", 2, 100, 0.04), ("C3", 4, 150, 0.045),
    ("C4", 4, 110, 0.04), ("C5", 4, 60, 0.035),
    ("S1", 4, 110, 0.045), ("S2", 5, 60, 0.04), ("S3", 4, 40, 0.05),
]  # fmt: skip
FIXED = {"N2-F": 40, "C1-F": 90, "C4-F": 60, "S1-F": 30}
# The ends, the limit both ways (MW) and the reactance.
LINKS = [
    ("N1", "N2", 300, 30), ("N1", "N3", 150, 50), ("N2", "N3", 100, 60), ("N1", "C1", 280, 40), ("N2", "C2", 240, 50),
    ("C1", "C2", 500, 15), ("C1", "C3", 400, 20), ("C2", "C4", 350, 20), ("C3", "C4", 300, 25), ("C4", "C5", 220, 25),
    ("C3", "C5", 160, 40), ("C3", "S1", 220, 40), ("C5", "F", 140, 45), ("F", "S2", 140, 45),
    ("S1", "S2", 200, 25), ("S2", "S3", 125, 30),
]  # fmt: skip
# The true outage rate of each element, and the limits that hold while it is out.
ELEMENTS = {
    "L-11": (0.004, {"N1-C1": 140, "N-C": 260}),
    "L-21": (0.005, {"C3-S1": 110, "C-S": 170}),
    "L-22": (0.005, {"C3-S1": 110, "C-S": 170}),
    "L-31": (0.006, {"S2-S3": 65}),
    "L-41": (0.003, {"F-S2": 0}),
}
CANDIDATES = [
    ("G-C2", "generation", "C2", 150, 3, 13_500, 0.05),
    ("G-C5", "generation", "C5", 50, 4, 5_400, 0.04),
    ("G-N1", "generation", "N1", 100, 3, 8_200, 0.02),
    ("G-S1", "generation", "S1", 100, 3, 13_000, 0.045),
    ("G-S3", "generation", "S3", 25, 4, 3_900, 0.04),
    ("T-N-C", "link", "N-C", 50, 3, 1_200, None),
    ("T-C-S", "link", "C-S", 50, 3, 900, None),
    ("T-C3-S1", "link", "C3-S1", 50, 3, 700, None),
    ("T-S2-S3", "link", "S2-S3", 30, 3, 400, None),
]


def days_of(years: range) -> pd.DatetimeIndex:
    return pd.date_range(f"{years[0]}-01-01", f"{years[-1]}-12-31")


def persistent_noise(rng: np.random.Generator, rows: int, memory: float, common: float) -> np.ndarray:
    """A column for each territory, of unit variance, with `common` of that variance shared."""
    shocks = common**0.5 * rng.normal(size=(rows, 1)) + (1 - common) ** 0.5 * rng.normal(size=(rows, len(TERRITORIES)))
    for row in range(1, rows):
        shocks[row] = memory * shocks[row - 1] + (1 - memory**2) ** 0.5 * shocks[row]
    return shocks


def load_tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    mean, growth, warmth, swing, sensitivity = np.array(list(TERRITORIES.values())).T
    days, names = days_of(PAST), list(TERRITORIES)
    winter = np.cos(2 * np.pi * (days.day_of_year.to_numpy()[:, None] - 20) / 365.25)
    departure = (3.5 + 1.5 * winter) * persistent_noise(rng, len(days), 0.75, 0.6)
    rest = (days.day_of_week >= 5) | days.strftime("%m-%d").isin(HOLIDAYS)
    daily = mean * (1 + growth) ** (days.year.to_numpy()[:, None] - PAST[-1]) * (1 + 0.14 * winter)
    daily *= np.where(rest, 0.945, 1.025)[:, None] * (1 - sensitivity * (0.4 + 0.6 * winter) * departure)
    hour = np.arange(24)
    profile = 0.84 + 0.25 * np.exp(-(((hour - 10.5) / 3.6) ** 2)) + 0.27 * np.exp(-(((hour - 18.5) / 3.6) ** 2))
    hourly = (daily[:, None] * (profile / profile.mean())[:, None]).reshape(-1, len(names))
    hourly *= 1 + 0.012 * persistent_noise(rng, len(hourly), 0.9, 0.3)
    time = pd.date_range(days[0], periods=len(hourly), freq="h")
    history = pd.DataFrame(hourly.round().astype(int), columns=names)
    history.insert(0, "time", time.strftime("%d.%m.%y ") + time.hour.astype(str) + ":00")
    history = history[(time < "2022-08-16 09:00") | (time > "2022-08-16 14:00")]  # a gap, as real records have
    temperatures = pd.DataFrame((warmth - swing * winter + departure).round().astype(int), columns=names)
    temperatures.insert(0, "date", days)
    forecast = [
        (name, year, int(round(mw * (1 + rate) ** (year - PAST[-1]) * 8760, -3)))
        for name, mw, rate in zip(names, mean, growth, strict=True)
        for year in FUTURE
    ]
    return {
        "load_shares": pd.DataFrame(
            [(z, z[0], share) for z, share in SHARES.items()], columns=["zone", "territory", "share"]
        ),
        "load_history": history,
        "temperature_history": temperatures,
        "energy_forecast": pd.DataFrame(forecast, columns=["territory", "year", "energy_mwh"]),
        "holidays": pd.DataFrame({"date": [f"{year}-{day}" for year in (*PAST, *FUTURE) for day in HOLIDAYS]}),
    }


def generation_tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    units = pd.DataFrame(
        [(zone, mw, rate) for zone, count, mw, rate in FLEET for _ in range(count)],
        columns=["zone", "capacity_mw", "rate"],
    )
    units.insert(0, "unit", units["zone"] + "-" + (units.groupby("zone").cumcount() + 1).astype(str))
    hours = []
    for name, rate in [*zip(units["unit"], units["rate"], strict=True), *((e, q) for e, (q, _) in ELEMENTS.items())]:
        observed = 87_000 if name in ELEMENTS else 79_000  # ten years, less planned repairs
        forced = round(observed * rate * rng.gamma(25, 1 / 25))
        reserve = 0 if name in ELEMENTS else round(observed * rng.uniform(0.1, 0.3))
        hours.append((name, observed - forced - reserve, reserve, forced, None))
    hours += [("C2-1", None, None, 2400, 150), ("C2-2", None, None, 1900, 150)]

    installed = units.groupby("zone", sort=False)["capacity_mw"].sum()
    repairs = [
        (zone, year, month, round(mw * (0.01 + 0.17 * np.sin(np.pi * (month - 1) / 12) ** 2) * rng.uniform(0.6, 1.4)))
        for zone, mw in installed.items()
        for year in range(2016, 2026)
        for month in range(1, 13)
    ]
    output = [
        (
            unit,
            year,
            month,
            int(round(mw * 730 * (0.55 + 0.25 * np.cos(np.pi * (month - 1) / 6) + rng.normal(0, 0.03)), -1)),
        )
        for unit, mw in FIXED.items()
        for year in PAST[-3:]
        for month in range(1, 13)
    ]
    others = [{"unit": unit, "zone": unit[:2], "capacity_mw": mw, "type": "fixed"} for unit, mw in FIXED.items()]
    others.append({"unit": "S2-W", "zone": "S2", "capacity_mw": 80, "type": "wind"})
    others.append({"unit": "C1-6", "zone": "C1", "capacity_mw": 120, "outage_rate": 0.04, "first_year": 2029})
    units["last_year"] = units["unit"].map({"C4-1": 2031, "S2-1": 2030})
    units = pd.concat([units.drop(columns="rate"), pd.DataFrame(others)])
    columns = ["name", "running_hours", "reserve_hours", "forced_hours", "reduction_mw"]
    return {
        "units": units[["unit", "zone", "capacity_mw", "outage_rate", "type", "first_year", "last_year"]],
        "operating_history": pd.DataFrame(hours, columns=columns).sort_values("name", kind="stable"),
        "repair_history": pd.DataFrame(repairs, columns=["zone", "year", "month", "reduction_mw"]),
        "fixed_monthly": pd.DataFrame(output, columns=["unit", "year", "month", "energy_mwh"]),
    }


def network_tables() -> dict[str, pd.DataFrame]:
    links = [(f"{start}-{end}", start, end, mw, mw, reactance, None) for start, end, mw, reactance in LINKS]
    links.append(("C2-C3", "C2", "C3", 300, 300, 30, 2030))
    members = [("N-C", "N1-C1", 1), ("N-C", "N2-C2", 1), ("C-S", "C3-S1", 1), ("C-S", "F-S2", 1)]
    schemes = [(f"R{element[1:]}", element) for element in ELEMENTS] + [("R-21-22", "L-21"), ("R-21-22", "L-22")]
    limits = [(f"R{e[1:]}", link, mw, mw) for e, (_, held) in ELEMENTS.items() for link, mw in held.items()]
    exchange = [("F", month, hour, 30 if 8 <= hour < 22 else 10) for month in range(1, 13) for hour in range(24)]
    both = ["forward_mw", "reverse_mw"]
    return {
        "zones": pd.DataFrame({"zone": [*SHARES, "F"], "foreign": ["no"] * len(SHARES) + ["yes"]}),
        "exchange": pd.DataFrame(exchange, columns=["zone", "month", "hour", "export_mw"]),
        "links": pd.DataFrame(links, columns=["link", "from_zone", "to_zone", *both, "reactance", "first_year"]),
        "interfaces": pd.DataFrame([("N-C", 400, 400), ("C-S", 250, 250)], columns=["interface", *both]),
        "interface_links": pd.DataFrame(members, columns=["interface", "link", "direction"]),
        "elements": pd.DataFrame({"element": list(ELEMENTS)}),
        "schemes": pd.DataFrame(schemes, columns=["scheme", "element"]),
        "scheme_limits": pd.DataFrame([*limits, ("R-21-22", "C3-S1", 0, 0)], columns=["scheme", "link", *both]),
    }


def planning_tables() -> dict[str, pd.DataFrame]:
    columns = ["candidate", "kind", "target", "step_mw", "max_steps", "cost", "outage_rate"]
    candidates = pd.DataFrame(CANDIDATES, columns=columns)
    settings = {
        "description": "A synthetic system of twelve zones. Its records, forecasts and costs were generated for this "
        "example and describe no real system.",
        "description_ru": "Условная энергосистема из двенадцати зон. Фактические данные, прогнозы и стоимости "
        "сгенерированы для этого примера и не относятся ни к какой реальной энергосистеме.",
        "first_year": FUTURE[0],
        "years": len(FUTURE),
        "plan_confidence": 0.999,
    }
    return {
        "candidates": candidates.assign(cost=candidates["cost"] * 1_000_000),
        "elcc_requests": pd.DataFrame({"name": ["C2-1", "G-S1", "G-S3", "T-C-S"]}),
        "settings": pd.DataFrame(settings.items(), columns=["name", "value"]),
    }


if __name__ == "__main__":
    rng = np.random.default_rng(2027)
    FOLDER.mkdir(exist_ok=True)
    for name, table in (load_tables(rng) | generation_tables(rng) | network_tables() | planning_tables()).items():
        table.to_csv(FOLDER / f"{name}.csv", index=False, float_format="%g", lineterminator="\n")
