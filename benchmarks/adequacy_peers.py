"""Hourly states a second of two other packages on RTS-79, as JSON. benchmarks/adequacy.py runs it in their Python."""

import json
import time

import numpy as np
import pandas as pd
import xarray as xr
from assetra.metrics import ExpectedUnservedEnergy, LossOfLoadHours
from assetra.simulation import ProbabilisticSimulation
from assetra.system import EnergySystemBuilder
from assetra.units import DemandUnit, StochasticUnit
from gen_adequacy.ieee_rts import ieee_rts

RTS = ieee_rts()
LOAD = np.asarray(RTS.load_profile)


def gen_adequacy(years, together):
    random, short, energy = np.random.default_rng(1), 0, 0.0
    load = np.tile(LOAD, together)
    for _ in range(years // together):
        lacking = load - RTS.generation_trace(len(load), rng=random)
        lacking = lacking[lacking > 0]
        short, energy = short + len(lacking), energy + lacking.sum()
    return short / years, energy / years


def assetra(years, system):
    simulation = ProbabilisticSimulation(HOURS[0], HOURS[-1], years)
    simulation.assign_energy_system(system)
    simulation.run()
    return LossOfLoadHours(simulation).evaluate(), ExpectedUnservedEnergy(simulation).evaluate()


def assetra_system():
    def hourly(values):
        return xr.DataArray(values * np.ones(len(HOURS)), coords={"time": HOURS})

    builder = EnergySystemBuilder()
    builder.add_unit(DemandUnit(0, hourly(LOAD)))
    for number, unit in enumerate((kind for kind in RTS.gen_list for _ in range(kind.unit_count)), 1):
        size = unit.unit_capacity
        builder.add_unit(StochasticUnit(number, size, hourly(size), hourly(1 - unit.unit_availability)))
    return builder.build()


def rate(work, years, *arguments):
    times = []
    for _ in range(2):
        start = time.perf_counter()
        work(years, *arguments)
        times.append(time.perf_counter() - start)
    return years * len(LOAD) / min(times)


HOURS = pd.date_range("2029-01-01", periods=len(LOAD), freq="h", unit="ns")

if __name__ == "__main__":
    fastest = max(rate(gen_adequacy, 1000, together) for together in (1, 10, 100))
    print(json.dumps({"gen-adequacy": fastest, "assetra": rate(assetra, 100, assetra_system())}))
