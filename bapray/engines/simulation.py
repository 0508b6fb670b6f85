"""The `simulation` engine: each design on the quickest kernel that takes it. All give the same values."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bapray.engines.base import Setup
from bapray.engines.event_loop import EventLoop
from bapray.engines.kernels.lanes import LANES
from bapray.engines.recursion.measure import Recursion
from bapray.engines.recursion.reach import design_obstacle, has_zero_times, line_obstacle
from bapray.engines.works.reach import plant_design_obstacle, plant_obstacle
from bapray.numerics.arrays import Floats, Ints

if TYPE_CHECKING:
    from bapray.engines.works.recursion import TreeRecursion


class Simulation(EventLoop):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._obstacle = plant_obstacle(setup) if self.is_plant else line_obstacle(self.model)
        self._has_zero_times = has_zero_times(self.model)
        self.recursion = Recursion(self)

    @cached_property
    def vector_kernel(self) -> "Recursion | TreeRecursion":
        if not self.is_plant:
            return self.recursion
        from bapray.engines.works.recursion import TreeRecursion

        return TreeRecursion(self)

    def obstacle(self, design: Ints) -> str | None:
        """Why the design needs the event loop, if it does."""
        if self.is_plant:
            return self._obstacle or plant_design_obstacle(self.setup, design)
        return self._obstacle or design_obstacle(self.model, design, self._has_zero_times)

    def kernel(self, designs: Ints) -> str:
        obstacles = [obstacle for obstacle in map(self.obstacle, designs) if obstacle]
        if len(obstacles) == len(designs):
            return f"event loop, because {obstacles[-1]}"
        return (
            f"vector recursion, but the event loop where {obstacles[-1]}"
            if obstacles
            else "vector recursion"
        )

    def nominal_seconds(self, design: Ints) -> float:
        return (
            super().nominal_seconds(design)
            if self.obstacle(design)
            else self.vector_kernel.nominal_seconds(design)
        )

    def shared_seconds(self, design: Ints) -> float:
        return 0.0 if self.obstacle(design) else self.vector_kernel.shared_seconds(design)

    def lanes_for(self, design: Ints) -> int:
        return 1 if self.is_plant or self.obstacle(design) else LANES

    def warm(self, design: Ints) -> None:
        evaluation = self.setup.evaluation.replace(warmup=0, horizon=self.horizon * 1e-9)
        Simulation(replace(self.setup, evaluation=evaluation)).run(design[None], range(1))

    def run(self, designs: Ints, replications: range) -> Floats:
        values = np.empty((len(designs), len(replications), self.width))
        is_done = np.zeros(values.shape[:2], bool)
        rows = np.flatnonzero([self.obstacle(design) is None for design in designs])
        values[rows], is_done[rows] = self.vector_kernel.attempt(designs[rows], replications)
        for row in np.flatnonzero(~is_done.all(axis=1)):
            values[row] = super().run(designs[row : row + 1], replications)
        return values
