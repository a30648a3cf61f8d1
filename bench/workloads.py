"""What is measured, and the answer that each run must give."""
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


def lamstar(text: str, answer: str, *options: str) -> Runner:
    return lambda binary: measure([binary, "run", *options], text, answer)


def until_idle(size: int, compositions: int, *options: str) -> Runner:
    """δ(δ n). The result is too large to print, so the count of compositions is the answer."""
    return lamstar(f"let twice = \\n.n n in twice (twice {size})",
                   rf"\ncompositions: {compositions}\n", "--print", "none", "--stats", *options)


def pelcr(size: int, compositions: int) -> Runner:
    """One rank, with no network. A miscompiled PELCR drops paths, which its count gives away."""
    text = f"#def twice = \\n.(n)n ;\n#def number = \\s.\\z.{'(s)' * size}z ;\n"
    text += "(twice)(twice)number ;\n#quit ;\n"
    local = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}
    return lambda binary: measure([binary, "-loop", "1000000000"], text,
                                  rf"combusted nodes +: +{compositions}\n", local)


def numeral(size: int) -> Runner:
    return lamstar(str(size), rf"^{size}\n$", "--print", "nat")


WORKLOADS = [
    Workload("start-up", lamstar("\\a.a", r"^\\x\.x\n$")),
    Workload("dd3", until_idle(3, 13453), {"pelcr": pelcr(3, 13439)}),
    Workload("dd4", until_idle(4, 2269197), {"pelcr": pelcr(4, 2269161)}),
    Workload("dd4-full", until_idle(4, 2269197, "--strategy", "full")),
    Workload("numeral-1e5", numeral(10**5)),
    Workload("numeral-1e6", numeral(10**6)),
]
