"""The conformance tests that `apasp-bench check` runs, for use with pytest too.

@pytest.mark.parametrize("test", conformance_tests(MyPlugin), ids=str)
def test_conformance(test):
    test()
"""

from .suite import ConformanceTest, conformance_tests

__all__ = ["ConformanceTest", "conformance_tests"]
