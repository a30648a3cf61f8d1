"""The lazy engine against optimised GHC."""
from pathlib import Path

from engines import NUMBERS, ROOT, SCOTT
from measure import measure
from workload import Workload, lamstar


def against_ghc(name: str, file: str, expression: str, answer: int, theirs: str) -> Workload:
    """The sizes are those of the Haskell programs that come with Optiscope."""
    text = f"{(ROOT / file).read_text(encoding='utf-8')}\n{expression};;\n"
    return Workload(f"lazy-{name}", lamstar(text, f"^{answer}\n$", "--lang", "bohm", "--engine", "lazy"),
                    {"ghc": lambda folder: measure([folder / theirs], "", f"^{answer}\n$")}, peers_take_turns=True)


def sort(kind: str, theirs: str) -> Workload:
    return against_ghc(f"{kind}-sort", SCOTT, f"(sum ({kind}sort (falling 0 1000 empty)))", 499500, theirs)


def lennart(path: Path) -> Workload:
    return Workload("lazy-lennart", lamstar(path.read_text(encoding="utf-8"), r"^\\x\.\\y\.y\n$", "--engine", "lazy"))


WORKLOADS = [
    against_ghc("ackermann", NUMBERS, "(ack 3 11)", 16381, "ackermann"),
    against_ghc("tak", NUMBERS, "(tak 36 17 8)", 17, "tak"),
    against_ghc("queens", SCOTT, "(size (boards 12 empty 12))", 14200, "nqueens"),
    sort("insertion", "scott-insertion-sort"),
    sort("merge", "scott-merge-sort"),
    sort("quick", "scott-quicksort"),
    sort("bubble", "scott-bubble-sort"),
]
