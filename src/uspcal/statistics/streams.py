"""Random streams that depend on nothing but the seed and their own name."""

from dataclasses import dataclass
from hashlib import sha256

import numpy as np


@dataclass(frozen=True)
class Simulation:
    """How many draws to take, and from where. Order, other segments and the number of workers change nothing."""

    draws: int
    seed: int
    names: tuple[str, ...] = ()

    def within(self, *names: str) -> "Simulation":
        return Simulation(self.draws, self.seed, (*self.names, *names))

    def stream(self, *names: str) -> np.random.Generator:
        digest = sha256("\0".join((*self.names, *names)).encode()).digest()
        return np.random.default_rng([self.seed, int.from_bytes(digest)])
