"""The table of engines."""

from importlib import import_module

from bapray.engines.base import Engine, Setup

ENGINES = {
    "simulation": "simulation.Simulation",
    "simpy": "simpy_model.SimPyEngine",
    "gem": "gem.Expansion",
    "exact": "exact.MarkovChain",
    "metamodel": "metamodel.Metamodel",
    "custom": "custom.Custom",
}


def build_engine(setup: Setup) -> Engine:
    module, name = ENGINES[setup.evaluation.engine].split(".")
    engine: Engine = getattr(import_module(f"bapray.engines.{module}"), name)(setup)
    return engine
