"""Runs one process for its time and its peak memory."""
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Sequence


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_bytes: int
    note: str = ""


class WrongAnswer(Exception):
    pass


def measure(command: Sequence[str | Path], text: str, answer: str,
            environment: Mapping[str, str] | None = None) -> Sample:
    """Gives `text` as standard input, and looks for the pattern `answer` in all that it prints.

    GNU time reads the peak, since a child of this process would start from Python's own.
    """
    with tempfile.TemporaryDirectory() as folder:
        source, peak = Path(folder, "input"), Path(folder, "peak")
        source.write_text(text, encoding="utf-8")
        with source.open("rb") as stdin:
            start = time.perf_counter()
            done = subprocess.run(["time", "-f", "%M", "-o", peak, *command], stdin=stdin,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=folder,
                                  env={**os.environ, **(environment or {})}, check=False)
            seconds = time.perf_counter() - start
        printed = done.stdout.decode(errors="replace")
        if done.returncode or not re.search(answer, printed):
            raise WrongAnswer(f"{command[0]} ended with status {done.returncode}, and should have "
                              f"printed /{answer[:80]}/:\n{printed[-500:]}")
        return Sample(seconds, int(peak.read_text(encoding="ascii")) * 1024)


def cores_available() -> float:
    """On a shared host two cores can be worth much less than two, which bounds any speed-up."""
    def seconds(count: int) -> float:
        start = time.perf_counter()
        busy = [subprocess.Popen([sys.executable, "-c", "sum(range(20_000_000))"]) for _ in range(count)]
        for process in busy:
            process.wait()
        return time.perf_counter() - start

    return statistics.median(2 * seconds(1) / seconds(2) for _ in range(3))
