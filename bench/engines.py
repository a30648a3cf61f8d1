"""What is measured on the lazy and the sharing engine, and the answer that each run must give."""
from pathlib import Path

from measure import measure
from workload import Runner, Workload, lamstar

ROOT = Path(__file__).resolve().parent.parent
BOTH = ("lazy", "sharing")
NUMBERS, SCOTT = "bench/programs/numbers.bohm", "bench/programs/scott.bohm"


def race(name: str, text: str, answer: str, engines: tuple[str, ...], peers: dict[str, Runner],
         *options: str) -> Workload:
    """An engine that is not listed would take too long by itself."""
    return Workload(name, lamstar(text, f"^{answer}\n$", *options), peers, engines={
        engine: lamstar(text, f"^{answer}\n$", "--engine", engine, *options) for engine in engines})


def program(name: str, file: str, expression: str, answer: int, engines: tuple[str, ...] = BOTH,
            on_bohm: bool = False, on_optiscope: str = "") -> Workload:
    """BOHM reads the same text. Optiscope has a program for each benchmark, which prints nothing."""
    text = f"{(ROOT / file).read_text(encoding='utf-8')}\n{expression};;\n"
    peers: dict[str, Runner] = {}
    if on_bohm:
        peers["bohm"] = lambda binary: measure([binary], text, rf">  {answer}\n")
    if on_optiscope:
        peers["optiscope"] = lambda folder: measure([folder / on_optiscope], "", "")
    return race(name, text, str(answer), engines, peers, "--lang", "bohm")


def scott_sort(kind: str, size: int, theirs: str) -> Workload:
    return program(f"{kind}-sort", SCOTT, f"(sum ({kind}sort (falling 0 {size} empty)))",
                   size * (size - 1) // 2, on_optiscope=theirs)


def numeral(exponent: int) -> Workload:
    """The whole term is printed, and its end is checked."""
    end = rf".* y\){{{10**exponent - 1}}}"
    return race(f"print-1e{exponent}", f"{exponent} 10", end, ("lazy",), {})


WORKLOADS = [
    program("tower", "bench/programs/tower.bohm", "(twenty two two I I 1)", 1, ("sharing",), True),
    program("prime", "examples/primes.bohm", "(prime 50 1009)", 1, ("sharing",), True),
    program("closure", "examples/closure.bohm", "(transclos 200 g 200 1)", 1, ("sharing",), True),
    program("partition-sort", "bench/programs/lists.bohm", "(size (sort (countdown 300)))", 300, on_bohm=True),
    program("ackermann-7", NUMBERS, "(ack 3 7)", 1021, on_bohm=True),
    program("ackermann-8", NUMBERS, "(ack 3 8)", 2045, on_optiscope="ackermann"),
    program("ackermann-10", NUMBERS, "(ack 3 10)", 8189, ("lazy",)),
    program("tak", NUMBERS, "(tak 24 9 3)", 9, on_bohm=True, on_optiscope="tak"),
    program("queens", SCOTT, "(size (boards 10 empty 10))", 724, on_optiscope="nqueens"),
    scott_sort("insertion", 1000, "scott-insertion-sort"),
    scott_sort("merge", 1000, "scott-merge-sort"),
    scott_sort("quick", 1000, "scott-quicksort"),
    scott_sort("bubble", 300, "scott-bubble-sort"),
    numeral(6),
    numeral(7),
]
