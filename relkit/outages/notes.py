"""What a calculation left out or assumed, and the readings of the source that it relied on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relkit.language import Text, t
from relkit.outages.codes import RESERVE
from relkit.outages.log import Log
from relkit.outages.period import moments


def left_out(units: pd.DataFrame) -> list[Text]:
    """The large units that a mean does without. These warnings stand beside the mean wherever it is shown."""
    return _by_status(units, "excluded", "inoperable")


def calculation_notes(log: Log, tables: Mapping[str, pd.DataFrame]) -> list[Text]:
    units, years, period = tables["units"], tables["years"], log.period
    notes = [*left_out(units), *_by_status(units, "not_in_service")]
    if small := units["full_name"][units["status"] == "small"].tolist():
        notes.append(t("outages.note.small", units=small, least=log.study.settings["min_capacity_mw"]))

    counted = units["full_name"][units["status"] == "counted"]
    idle = years[(years["level"] == "unit") & years["accident_coefficient"].isna() & years["name"].isin(counted)]
    if len(idle):
        names = [f"{name} ({year})" for name, year in zip(idle["name"], idle["year"], strict=True)]
        notes.append(t("outages.note.inoperable_years", units=names))
    if years.empty and len(period.years) > 1 and log.events["start"].hasnans:
        notes.append(t("outages.note.no_years"))
    elif period.partial_years and len(period.years) > 1:
        notes.append(t("outages.note.partial_years", years=period.partial_years))

    stateless = (units["service_hours"] > 0) & ~units["full_name"].isin(tables["unit_states"]["unit"].unique())
    for key, mask in {"all_planned": units["forced_hours"] == 0, "crowded": units["forced_hours"] > 0}.items():
        if names := units["full_name"][stateless & mask].tolist():
            notes.append(t(f"outages.note.{key}", units=names))
    return notes


def readings(log: Log, shares: pd.DataFrame, units: pd.DataFrame) -> list[Text]:
    events, study = log.events, log.study
    repairs = events["kind"].to_numpy() != RESERVE
    asked = (events["hours"].to_numpy() * events["reduction_mw"].to_numpy())[repairs].sum()
    granted = (shares["hours"].to_numpy() * shares["reduction_mw"].to_numpy()).sum()
    rows, dated = events["row"].to_numpy(), events["start"].notna().to_numpy()
    cut = [(moments(events[name]) != moments(study.events[name])[rows])[dated].any() for name in ("start", "end")]
    relied_on = {
        "clipping": any(cut),
        "reserve": not repairs.all(),
        "overlap": not np.isclose(asked, granted, rtol=1e-11),
        "repeats": any(note.en == t("outages.note.repeated").en for note in study.notes),
        "left_out": units["status"].isin(["excluded", "inoperable"]).any(),
        "part_service": (units["service_hours"][units["status"] == "counted"] < log.period.hours).any(),
        "undated": not dated.all(),
    }
    return [t(f"outages.reading.{key}") for key, relied in relied_on.items() if relied]


def _by_status(units: pd.DataFrame, *statuses: str) -> list[Text]:
    named = {status: units["full_name"][units["status"] == status].tolist() for status in statuses}
    return [t(f"outages.note.{status}", units=names) for status, names in named.items() if names]
