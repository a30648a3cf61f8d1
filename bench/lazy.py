"""The lazy engine against unoptimised GHC, and against the universal machine of tromp/AIT."""
import re
from pathlib import Path

from engines import NUMBERS, ROOT, SCOTT
from measure import Sample, measure
from workload import Workload, lamstar

PRIMES = 16384
# Turns the first bits of a list into a term that prints as `no (no (yes …`.
SHOW = rf"{PRIMES} (\show list.list (\bit rest.bit no yes (show rest))) (\list.end)"


def against_ghc(name: str, file: str, expression: str, answer: int, theirs: str) -> Workload:
    """The sizes are those of the Haskell programs that come with Optiscope."""
    text = f"{(ROOT / file).read_text(encoding='utf-8')}\n{expression};;\n"
    return Workload(f"lazy-{name}", lamstar(text, f"^{answer}\n$", "--lang", "bohm", "--engine", "lazy"),
                    {"ghc": lambda folder: measure([folder / theirs], "", f"^{answer}\n$")}, peers_take_turns=True)


def sort(kind: str, theirs: str) -> Workload:
    return against_ghc(f"{kind}-sort", SCOTT, f"(sum ({kind}sort (falling 0 1000 empty)))", 499500, theirs)


def term_of(bits: str) -> str:
    """Reads binary λ-calculus: 00 is a λ, 01 an application, and n ones and a 0 the nth variable."""
    text, pending = "", [0]  # the depth of each term that is still to come, or -1 for a bracket
    for token in re.findall("00|01|1+0", bits):
        depth = pending.pop()
        if token == "00":
            text += f" (\\v{depth}."
            pending += [-1, depth + 1]
        elif token == "01":
            text += " ("
            pending += [-1, depth, depth]
        else:
            text += f" v{depth - len(token) + 1}"
        while pending and pending[-1] < 0:
            text += ")" * -pending.pop()
    return text


def is_prime(number: int) -> bool:
    return number > 1 and all(number % divisor for divisor in range(2, int(number**0.5) + 1))


def primes(ait: Path) -> Workload:
    """Both run the same sieve, which is read from the peer's folder."""
    sieve = term_of((ait / "bin/primes.blc").read_text(encoding="ascii"))
    bits = "".join("01"[is_prime(number)] for number in range(PRIMES))
    shown = "".join(rf"{'yes' if bit == '1' else 'no'} \(?" for bit in bits)

    def uni(folder: Path) -> Sample:
        return measure([folder / "uni", "-b", "primes", "take16k"], "", bits, {"BLCPATH": str(folder / "bin")})

    return Workload("lazy-primes", lamstar(rf"{SHOW} ({sieve} (\x y.y))", f"^{shown}end", "--engine", "lazy"),
                    {"ait": uni}, peers_take_turns=True)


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
