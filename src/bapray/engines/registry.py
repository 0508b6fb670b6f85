"""The table of engines."""

from importlib import import_module

from bapray.engines.base import Engine, Setup
from bapray.engines.settings import part_horizon_in_use

ENGINES = {
    "simulation": "simulation.Simulation",
    "simpy": "simpy_model.SimPyEngine",
    "flow": "flow.Flow",
    "gem": "gem.Expansion",
    "exact": "exact.MarkovChain",
    "metamodel": "metamodel.Metamodel",
    "custom": "custom.Custom",
}


def module_of(engine: str) -> str:
    return f"bapray.engines.{ENGINES[engine].partition('.')[0]}"


def build_engine(setup: Setup) -> Engine:
    evaluation = setup.evaluation
    is_corrected = part_horizon_in_use(evaluation) is not None
    module, name = ("corrected.CorrectedFlow" if is_corrected else ENGINES[evaluation.engine]).split(".")
    engine: Engine = getattr(import_module(f"bapray.engines.{module}"), name)(setup)
    return engine
