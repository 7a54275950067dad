"""The types of equipment, with what clause 3 and the order's three appendices say of each."""

import math
import re
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from relkit.inputs.names import fold, nearest
from relkit.schema import Choice

# Appendix 1. A component's name may go on after these words, as in "Корпус цилиндра ВД".
_GENERATOR = ("Сталь ротора", "Сталь статора", "Rotor steel", "Stator steel", "Rotor core", "Stator core")
_HYDRO_TURBINE = ("Рабочее колесо", "Проточная часть", "Runner", "Flow path", "Water passage")
_STEAM_TURBINE = ("Корпус цилиндра", "Ротор турбины", "Cylinder casing", "Turbine rotor")
_BOILER = ("Барабан", "Каркас, обмуровка котла и газоходы", "Drum", "Frame, lining and gas ducts")
_TRANSFORMER = ("Магнитопровод", "Обмотки", "Обмотка", "Magnetic core", "Windings", "Transformer windings")


@dataclass(frozen=True)
class EquipmentType:
    choice: Choice
    resource_components: tuple[str, ...]
    """Appendix 1."""
    k1: float
    """Appendix 2."""
    restoration_hours: float
    """Appendix 3; NaN where it gives none."""
    least_mw: float = 0
    least_kv: float = 0
    """With `least_mw`, where the scope of clause 3 begins."""


def _steam_turbine(name: str, en: str, ru: str, plural: str, k1: float, hours: float) -> EquipmentType:
    aliases = [ru, plural, f"паровые турбины {plural}", f"{ru} паровая турбина", f"{ru} турбина", f"турбина {ru}"]
    choice = Choice(f"steam_turbine_{name}", f"{en} steam turbine", f"паровая турбина {ru}", aliases)
    return EquipmentType(choice, _STEAM_TURBINE, k1, hours, least_mw=5)


_OVERHEAD = ["воздушные линии электропередачи", "воздушная линия электропередачи", "ВЛ", "ВЛЭП"]
_CABLE = ["кабельные линии электропередачи", "кабельная линия электропередачи", "КЛ", "КЛЭП"]
_TRANSFORMERS = ["силовые (авто-)трансформаторы", "силовой (авто-)трансформатор", "трансформатор", "автотрансформатор"]
_BOILERS = ["паровые (энергетические) котлы", "паровой (энергетический) котёл", "энергетический котёл", "котёл"]

TYPES = {
    kind.choice.name: kind
    for kind in (
        EquipmentType(Choice("overhead_line", "overhead line", "воздушная линия", _OVERHEAD), (), 0, 5.1, 0, 35),
        EquipmentType(Choice("cable_line", "cable line", "кабельная линия", _CABLE), (), 0, math.nan, 0, 35),
        EquipmentType(
            Choice("transformer", "transformer", "силовой трансформатор", _TRANSFORMERS),
            _TRANSFORMER,
            35,
            28.7,
            63,
            110,
        ),
        EquipmentType(Choice("boiler", "boiler", "паровой котёл", _BOILERS), _BOILER, 50.05, 43),
        EquipmentType(
            Choice("turbo_generator", "turbo generator", "турбогенератор", ["турбогенераторы"]),
            _GENERATOR,
            69.85,
            77.2,
            5,
        ),
        EquipmentType(
            Choice("hydro_generator", "hydro generator", "гидрогенератор", ["гидрогенераторы"]),
            _GENERATOR,
            68.95,
            74.9,
            5,
        ),
        EquipmentType(
            Choice("hydro_turbine", "hydro turbine", "гидротурбина", ["гидротурбины"]), _HYDRO_TURBINE, 66.85, 68, 5
        ),
        _steam_turbine("condensing", "condensing", "конденсационная", "конденсационные", 63.85, 57.1),
        _steam_turbine("extraction", "extraction", "с промотбором", "с промотбором", 41.45, 34.6),
        _steam_turbine("backpressure", "back-pressure", "с противодавлением", "с противодавлением", 66.85, 68),
        _steam_turbine("heating", "heating", "теплофикационная", "теплофикационные", 58.65, 50.2),
    )
}
LINES = ("overhead_line", "cable_line")
NETWORK = (*LINES, "transformer")


def is_resource_defining(equipment_type: str, component: str) -> bool:
    """Whether appendix 1 lists the component for this type of equipment.

    >>> is_resource_defining("transformer", "ОБМОТКИ трансформатора"), is_resource_defining("boiler", "Обмотки")
    (True, False)
    """
    beginnings = accumulate(map(fold, re.split(r"[\s_]+", component)))
    return not _folded(equipment_type).isdisjoint(beginnings)


def resembles_resource_defining(equipment_type: str, component: str) -> bool:
    """Whether the name could be a misspelling or a short form of one in appendix 1."""
    listed, name = TYPES[equipment_type].resource_components, fold(component)
    shortened = len(name) > 3 and any(name in full for full in _folded(equipment_type))
    return shortened or bool(nearest(component, listed, cutoff=80))


@cache
def _folded(equipment_type: str) -> frozenset[str]:
    return frozenset(map(fold, TYPES[equipment_type].resource_components))
