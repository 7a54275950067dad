"""Write data/outages_to_adequacy: the example fleet as one zone. Run: python data/make_outages_to_adequacy.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from relkit import outages

YEAR, ZONE, PEAK_MW = 2025, "Энергосистема", 7650
NOMINAL_RATE = 0.05
PLANNED_MW = (0, 0, 300, 900, 1500, 1800, 1800, 1800, 1400, 800, 200, 0)
DAY_SHAPE = (78, 75, 74, 74, 75, 79, 85, 92, 97, 99, 99, 98, 96, 96, 96, 96, 98, 100, 100, 99, 97, 93, 87, 82)
SETTINGS = {
    "engine": "exact",
    "first_year": YEAR,
    "description": "A synthetic isolated system whose units are the fleet of the outages example.",
    "description_ru": "Синтетическая изолированная энергосистема с энергоблоками из примера расчёта аварийности.",
}


def tables() -> dict[str, pd.DataFrame]:
    fleet = outages.read_log(outages.example()).units
    fleet = fleet[fleet["in_service_to"].isna()]
    hours = pd.date_range(str(YEAR), periods=8760, freq="h")
    season = 0.86 + 0.14 * np.cos(2 * np.pi * (hours.day_of_year.to_numpy() - 15) / 365)
    shape = season * np.where(hours.day_of_week < 5, 1, 0.93) * np.array(DAY_SHAPE)[hours.hour] / 100
    units = {"unit": fleet["full_name"], "zone": ZONE, "capacity_mw": fleet["capacity_mw"], "outage_rate": NOMINAL_RATE}
    return {
        "zones": pd.DataFrame({"zone": [ZONE]}),
        "units": pd.DataFrame(units),
        "load": pd.DataFrame({ZONE: (PEAK_MW * shape).round()}),
        "planned_repairs": pd.DataFrame({"zone": ZONE, "month": range(1, 13), "reduction_mw": PLANNED_MW}),
        "settings": pd.DataFrame(SETTINGS.items(), columns=["name", "value"]),
    }


if __name__ == "__main__":
    folder = Path(__file__).parent / "outages_to_adequacy"
    folder.mkdir(exist_ok=True)
    for name, frame in tables().items():
        frame.to_csv(folder / f"{name}.csv", index=False, float_format="%g", lineterminator="\n")
