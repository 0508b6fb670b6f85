"""How engines and kernels read a design: the places of every buffer, then every station's servers.

Any further decisions have gone into the engine's model by then; see varied.py. An engine that refuses
assemblies has as many buffers as stations, and may leave out the model.
"""

from bapray.model.network import Model
from bapray.numerics.arrays import Ints


def _buffers_in(designs: Ints, model: Model | None) -> int:
    return designs.shape[-1] // 2 if model is None else len(model.buffers)


def buffers_of(designs: Ints, model: Model | None = None) -> Ints:
    return designs[..., : _buffers_in(designs, model)]


def servers_of(designs: Ints, model: Model | None = None) -> Ints:
    return designs[..., _buffers_in(designs, model) :]
