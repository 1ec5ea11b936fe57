"""Checking a result, the cost model, and fitting exponents."""
