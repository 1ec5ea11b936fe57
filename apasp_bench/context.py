"""`ctx`: an algorithm's one door to the kernel, the decomposer, the searches and the account."""

from contextlib import AbstractContextManager

import numpy as np

from .ledger import Ledger
from .plugin import Decomposer, MinPlusKernel


class Context:
    def __init__(
        self,
        kernel: MinPlusKernel,
        decomposer: Decomposer,
        rng: np.random.Generator,
        threads: int,
        ledger: Ledger,
    ) -> None:
        self.rng, self.threads = rng, threads
        self._kernel, self._decomposer, self._ledger = kernel, decomposer, ledger

    def phase(self, name: str, timed: bool = True) -> AbstractContextManager[None]:
        return self._ledger.phase(name, timed)

    def count(self, work: int) -> None:
        self._ledger.count(work)
