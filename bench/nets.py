"""What is measured on the net machine, and the answer that each run must give."""
import re
from pathlib import Path

from measure import Sample, WrongAnswer, measure
from workload import Runner, Workload, lamstar

FOLDER = Path(__file__).resolve().parent / "nets"
PROGRAMS = {"fib": (["fib"], 39088169), "ack": (["ack"], 16381), "queens": (["queens"], 14200),
            "insertion": (["lists", "insertion"], 20000), "quick": (["lists", "quick"], 800000)}


def read(name: str) -> str:
    return (FOLDER / f"{name}.in").read_text(encoding="utf-8")


def measure_inpla(command: list[str | Path], text: str, answer: int, tries: int = 20) -> Sample:
    """Its threaded build now and then stops with an error. Such a run is not counted."""
    try:
        return measure(command, text + "exit;\n", f"\n{answer}\n")
    except WrongAnswer:
        if tries == 1:
            raise
        return measure_inpla(command, text, answer, tries - 1)


def inpla(text: str, answer: int, *options: str) -> Runner:
    """Its best of two ways: with the reuse annotations, or without them and with tail calls."""
    def run(binary: Path) -> Sample:
        ways: list[tuple[str, list[str]]] = [(text, []), (re.sub(r"\(\*[LR]\)", "", text), ["-foptimise-tail-calls"])]
        return min((measure_inpla([binary, "-f", "input", *options, *way], program, answer)
                    for program, way in ways), key=lambda sample: sample.seconds)
    return run


def program(name: str, threads: int) -> Workload:
    files, answer = PROGRAMS[name]
    text = "".join(map(read, files))
    peer = {"inpla": inpla(text, answer)} if threads == 1 else {"inpla-threads": inpla(text, answer, "-t", "2")}
    return Workload(f"net-{name}-{threads}", lamstar(text, f"^{answer}\n$", "--lang", "inet", "--units", str(threads)),
                    peer, peers_take_turns=True)


def church(numerals: str) -> Workload:
    return Workload(f"net-{numerals}II", lamstar(" ".join(numerals) + r" (\x.x) (\x.x)", r"^\\x\.x\n$", "--engine", "net"))


def unary_ackermann(n: int) -> Workload:
    text = f"{read('unary')}A({'S(' * n}Z{')' * n}, r) ~ S(S(S(Z))); prnat r;"
    return Workload(f"net-A3{n}", lamstar(text, f"^{2 ** (n + 3) - 3}\n$", "--lang", "inet"))


WORKLOADS = [*(program(name, threads) for name in PROGRAMS for threads in (1, 2)),
             *map(church, ("255", "264", "256")), *map(unary_ackermann, (6, 7, 8))]
