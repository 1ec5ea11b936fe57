"""Starting sweeps as real processes, and watching them."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

import apasp_bench as ab

FAULTS = Path(__file__).with_name("sweep_faults.py")
SWEEP = [sys.executable, "-m", "apasp_bench", "sweep"]
PATIENCE = 180


def sweep(**options):
    return ab.sweep(**{"plugins": FAULTS, "report": False, "progress": False} | options)


def command_line(*arguments):
    return [*SWEEP, "--no-report", "--plugin", str(FAULTS), *map(str, arguments)]


def run_command(*arguments, **options):
    line = command_line(*arguments)
    return subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, **options)


@contextmanager
def running(line, **options):
    process = subprocess.Popen(line, **options)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def stuck_processes(folder):
    """Once `gated` hangs: the worker's parent, the worker and the worker's child."""
    wait_until((folder / "waiting").exists)
    return [psutil.Process(int(pid)) for pid in (folder / "waiting").read_text().split()]


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored_rows(directory):
    return [json.loads(line) for line in (directory / "runs.jsonl").read_text().splitlines()]
