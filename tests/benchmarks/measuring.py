"""The measurements of time and memory that several benchmarks share, and the Markdown tables that they print."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

import toyplot.svg


class ProcessCost(NamedTuple):
    """The time by the clock, and the peak memory, of one process."""

    seconds: float
    megabytes: float


def run_process(command, environment=None):
    """Run a command, given as a list, and return what it cost. Its output is shown only if it fails."""
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        if status:
            errors.seek(0)
            raise SystemExit(f"{command[0]} failed: {errors.read().decode()}")
    units_per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    return ProcessCost(elapsed, usage.ru_maxrss / units_per_megabyte)


def seconds(work):
    """Call a function without arguments, and return the seconds that it took by the clock."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def timed_drawing(draw):
    """Call a function that draws, and render its canvas as SVG. Return the seconds that both took, and the mark."""
    started = time.perf_counter()
    canvas, _, mark = draw()
    toyplot.svg.render(canvas)
    return time.perf_counter() - started, mark


def peak_megabytes(script):
    """Run Python code that prints nothing in a new process, and return the process's peak memory. Linux only."""
    print_kilobytes = "print([row.split()[1] for row in open('/proc/self/status') if 'VmHWM' in row][0])"
    result = subprocess.run([sys.executable, "-c", f"{script}\n{print_kilobytes}"], capture_output=True, check=True)
    return int(result.stdout) / 1024


def print_row(cells):
    """Print one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(columns):
    """Print the names of a Markdown table's columns, and the rule below them."""
    print_row(columns)
    print("|---" * len(columns) + "|")
