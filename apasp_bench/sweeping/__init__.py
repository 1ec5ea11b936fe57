"""Sweeps: the plan, the worker process, the executors and the result store."""
