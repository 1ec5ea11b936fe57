import pytest
from apasp_example import ExampleAlgorithm

from apasp_bench.testing import conformance_tests


@pytest.mark.parametrize("test", conformance_tests(ExampleAlgorithm), ids=str)
def test_conformance(test):
    test()
