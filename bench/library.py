"""Conversion and normalisation against optimised GHC, and queries under many definitions."""
import re
from dataclasses import replace
from pathlib import Path

from engines import ROOT
from measure import Sample, measure
from workload import Runner, Workload

FORMS = ROOT / "bench/programs/forms.lam"
QUERIES = 1_000_000


def embedder(binary: Path) -> Path:
    """The build puts it beside the program."""
    return binary.parent / "bench/bench_library"


def against_ghc(task: str, ours: Runner, *options: str) -> Workload:
    """The peer takes the task's name, and prints True."""
    return Workload(f"auto-{task}", ours, {"hoas": lambda binary: measure([binary, task, *options], "", "^True\n$")},
                    peers_take_turns=True)


def conversion(shape: str, name: str) -> Workload:
    return against_ghc(f"{shape}-conversion",
                       lambda binary: measure([binary, "equal", FORMS, "-e", name, "-e", f"{name}'"], "", "^equal\n$"))


def normalisation(shape: str, name: str, depth: int) -> Workload:
    """A large nursery makes GHC faster here, and slower on conversion."""
    return against_ghc(f"{shape}-normalisation",
                       lambda binary: measure([embedder(binary), "normalise", FORMS, name], "", f"^depth {depth}\n$"),
                       "+RTS", "-A512m")


def queries(language: str, size: int, count: int) -> Workload:
    def run(binary: Path) -> Sample:
        sample = measure([embedder(binary), "queries", language, str(size), str(count)], "", f"^{count} right")
        return replace(sample, note=re.sub(".*, ", "", sample.printed).strip())

    return Workload(f"queries-{language}-{size}{'' if count == QUERIES else '-few'}", run)


WORKLOADS = [
    conversion("nat", "many"),
    conversion("tree", "bush"),
    normalisation("nat", "many", 10**7 + 2),
    normalisation("tree", "bush", 22 + 2),
    *(queries(language, size, QUERIES) for language in ("lambda", "bohm", "fun") for size in (10, 20_000)),
    queries("lambda", 20_000, QUERIES // 100),
]
