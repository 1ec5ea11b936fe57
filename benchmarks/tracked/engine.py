"""The engine's three loops."""

from . import workloads
from .workloads import WORKLOADS, cases, compile_cases, size, warmed


class Product:
    params = (cases(["uint8", "uint16", "uint32", "float32", "float64"]),)
    param_names = ("dtype",)

    def setup_cache(self) -> None:
        compile_cases(workloads.product_call, self.params)

    def setup(self, dtype: str) -> None:
        self.call = warmed(workloads.product_call(size(1024), dtype))

    def time_product(self, *case: str) -> None:
        self.call()

    def peakmem_product(self, *case: str) -> None:
        self.call()


class ExactSearch:
    params = (cases(WORKLOADS), cases(["none", "int", "float"]))
    param_names = ("workload", "weights")

    def setup_cache(self) -> None:
        compile_cases(workloads.exact_search_call, self.params)

    def setup(self, workload: str, weights: str) -> None:
        self.call = warmed(workloads.exact_search_call(size(2048), workload, weights))

    def time_search(self, *case: str) -> None:
        self.call()

    def peakmem_search(self, *case: str) -> None:
        self.call()


class SeededSearch:
    params = (cases(WORKLOADS),)
    param_names = ("workload",)

    def setup_cache(self) -> None:
        compile_cases(workloads.seeded_search_call, self.params)

    def setup(self, workload: str) -> None:
        self.call = warmed(workloads.seeded_search_call(size(2048), workload))

    def time_search(self, *case: str) -> None:
        self.call()

    def peakmem_search(self, *case: str) -> None:
        self.call()
