"""What a workload is."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable

from measure import Sample, measure

Runner = Callable[[Path], Sample]


@dataclass(frozen=True)
class Workload:
    name: str
    ours: Runner
    peers: dict[str, Runner] = field(default_factory=dict)
    baseline: Runner | None = None  # the sequential machine, which runs by turns with `ours`
    floor: Runner | None = None  # a process that does nothing, which does so too
    engines: dict[str, Runner] = field(default_factory=dict)  # that `ours` races
    peers_take_turns: bool = False  # with `ours`, since they are about as quick


def lamstar(text: str, answer: str, *options: str) -> Runner:
    return lambda binary: measure([binary, "run", *options], text, answer)
