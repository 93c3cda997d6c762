"""Time to read a bench's CSV file of 10⁴, 10⁵ and 10⁶ rows. Run as a script to print it."""

import io
import math
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from meca.balancing import read_measurements
from meca.errors import MecaWarning


def bench_file(rows: int) -> bytes:
    """Return time, a pulse and two forces, with decimal commas and one gap in 1000 rows."""
    instants = np.arange(rows) / 2000
    angle = 31.3 * instants
    forces = np.random.default_rng(0).normal(10 * np.cos([angle, angle + 1]))
    forces[0, 500::1000] = np.nan
    body = io.StringIO()
    columns = np.column_stack([356.668 + instants, angle % math.tau < 0.2, *forces])
    np.savetxt(body, columns, ["%.4f", "%d", "%.3f", "%.3f"], ";")
    return ("Temps (s);Top;A (N);B (N)\n" + body.getvalue().replace(".", ",")).encode()


def measure() -> dict[int, float]:
    """Return the seconds taken for each number of rows, best of three."""
    seconds = {}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", MecaWarning)
        path = Path(folder, "bench.csv")
        for rows in (10**4, 10**5, 10**6):
            path.write_bytes(bench_file(rows))
            times = []
            for _ in range(3):
                start = time.perf_counter()
                readings = read_measurements(path)
                times.append(time.perf_counter() - start)
                assert len(readings) + readings.skipped == rows
            seconds[rows] = min(times)
    return seconds


if __name__ == "__main__":
    for count, taken in measure().items():
        print(f"{count:>9} rows: {taken:6.3f} s, {taken / count * 1e6:.2f} µs a row")
