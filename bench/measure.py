"""Runs one process for its time and its peak memory."""
import os
import re
import subprocess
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
    printed: str = ""


class WrongAnswer(Exception):
    pass


PEAKS: dict[tuple[str, ...], int] = {}


def measure(command: Sequence[str | Path], text: str, answer: str,
            environment: Mapping[str, str] | None = None) -> Sample:
    """Gives `text` as standard input, and looks for the pattern `answer` in all that it prints.

    GNU time reads the peak, since a child of this process would start from Python's own. It also
    adds milliseconds, so it is left out when the same command runs again.
    """
    key = (*map(str, command), text)
    with tempfile.TemporaryDirectory() as folder:
        source, peak = Path(folder, "input"), Path(folder, "peak")
        source.write_text(text, encoding="utf-8")
        prefix: list[str | Path] = [] if key in PEAKS else ["time", "-f", "%M", "-o", peak]
        with source.open("rb") as stdin:
            start = time.perf_counter()
            done = subprocess.run([*prefix, *command], stdin=stdin,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=folder,
                                  env={**os.environ, **(environment or {})}, check=False)
            seconds = time.perf_counter() - start
        printed = done.stdout.decode(errors="replace")
        if done.returncode or not re.search(answer, printed):
            raise WrongAnswer(f"{command[0]} ended with status {done.returncode}, and should have "
                              f"printed /{answer[:80]}/:\n{printed[-500:]}")
        if prefix:
            PEAKS[key] = int(peak.read_text(encoding="ascii")) * 1024
        return Sample(seconds, PEAKS[key], printed=printed[-1000:])
