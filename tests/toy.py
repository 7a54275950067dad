"""A small method that uses every kind of column and block, for testing the shared parts."""

import pandas as pd

from relkit.inputs.integrity import check_series
from relkit.language import Text, t
from relkit.method import Method
from relkit.result import Result
from relkit.schema import Choice, Column, Table
from relkit.views.chart import Axis, Chart, Rule, Series
from relkit.views.outline import Figure, Figures, Formula, Report, Section, Verdict, listing
from relkit.views.standard import assumptions_section, input_blocks

PLANT = Column("plant", "text", "Plant", "Станция")
UNIT = Column("unit", "text", "Unit", "Блок")
CAPACITY = Column("capacity_mw", "number", "Capacity", "Мощность", unit="MW", minimum=0, maximum=1e5, format=",.1f")
KINDS = [Choice("planned", "planned", "плановый", ["КР"]), Choice("forced", "forced", "аварийный", ["АР"])]
TABLES = [
    Table("plants", "Plants", "Станции", [PLANT], key=["plant"]),
    Table(
        "units",
        "Units",
        "Блоки",
        [
            UNIT,
            PLANT.but(refers=["plants.plant"]),
            CAPACITY,
            Column("rate", "number", "Rate", "Аварийность", unit="fraction", minimum=0, maximum=1, optional=True),
            Column("cost", "number", "Cost", "Стоимость", unit="rub", optional=True),
            Column("length_m", "number", "Length", "Длина участка", unit="m", optional=True, aliases=["Lkm, km"]),
            Column("start", "time", "Start", "Начало", optional=True),
            Column("month", "month", "Month", "Месяц", optional=True),
            Column("kind", "choice", "Kind", "Вид ремонта", choices=KINDS, default="planned"),
            Column("counted", "flag", "Counted", "Учтён", default=True),
        ],
        key=["unit"],
    ),
    Table(
        "load",
        "Load",
        "Нагрузка",
        [Column("time", "time", "Time", "Время", optional=True)],
        rest=CAPACITY.but(refers=["plants.plant"]),
        optional=True,
    ),
]
SETTINGS = [
    Column("norm_mw", "number", "Norm", "Норматив", unit="MW", default=150),
    Column("seed", "integer", "Seed", "Начальное число", default=1),
]
RESULTS = [Table("units", "Units", "Блоки", [UNIT, CAPACITY, Column("meets_norm", "flag", "Meets norm", "В норме")])]


def check(study, problems):
    if study.load["time"].notna().any():
        check_series("load", "time", problems)


def assess(study):
    units = study.units[["unit", "capacity_mw"]]
    return Result(study, {"units": units.assign(meets_norm=units["capacity_mw"] >= study.settings["norm_mw"])})


def report(result):
    units = result.units
    title = Text("Capacity", "Мощность")
    bars = Series("barh", units["capacity_mw"], units["unit"], units["unit"].iloc[0], labels=list(units["unit"]))
    chart = Chart(title, Axis(CAPACITY.heading), Axis(), [bars], rules=[Rule("x", 150, Text("Norm", "Норматив"))])
    formula = Formula(r"\bar{K} = \frac{\sum_{i=1}^{n} T_{\text{ав}}}{\sqrt{N}} e^{-\lambda t} \le 1", "1")
    sections = [
        Section(t("report.inputs"), input_blocks(result)),
        Section(t("report.results"), [formula, Section(title, [chart, listing(result, "units")])]),
        assumptions_section(result),
    ]
    verdict = Verdict(Text("Largest: {name}.", "Крупнейший: {name}.", {"name": units["unit"].iloc[0]}), ok=True)
    return Report(title, Text("A test.", "Проверка."), verdict, Figures([Figure(title, "1")]), sections)


TOY = Method("toy", Text("Toy", "Пример"), TABLES, SETTINGS, RESULTS, check, assess, report)


def frames(**columns):
    units = {"unit": ["Блок 1", "007"], "plant": ["ГРЭС", "NA"], "capacity_mw": [1200.5, 60.0]} | columns
    return {"plants": pd.DataFrame({"plant": ["ГРЭС", "NA"]}), "units": pd.DataFrame(units)}
