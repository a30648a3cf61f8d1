"""Recursive programs on the stream machine, which `auto` hands to the strategy `needed`."""
import re
import subprocess
import time
from dataclasses import replace
from pathlib import Path

from engines import ROOT
from measure import Sample, measure
from streams import shell
from workload import Runner, Workload, lamstar

RECURSION = ROOT / "bench/programs/recursion.lam"
NEEDED = ("--strategy", "needed")
PARTS = 16
PATIENCE = 2


def piped(term: str, number: int) -> Runner:
    script = f"$program encode --prelude '{RECURSION}' -e '{term}' | $program reduce | $program decode --print nat"
    return lambda binary: shell(script, binary, "", f"^{number}\n$")


def for_a_composition(run: Runner) -> Runner:
    def timed(binary: Path) -> Sample:
        sample = run(binary)
        count = int(re.findall(r"\ncompositions: (\d+)", sample.printed)[0])
        return replace(sample, note=f"{count:,} compositions, {sample.seconds / count * 1e9:.0f} ns each")

    return timed


def parts(is_shared: bool, *options: str) -> Runner:
    """One variable, applied to many heavy parts. They share their definitions, or each has its own."""
    prelude = (ROOT / "frontends/lambda/prelude.lam").read_text(encoding="utf-8")
    lets = (prelude + RECURSION.read_text(encoding="utf-8").replace("\nlet ", "\n")).rstrip().rstrip(";")
    part = "fib 11 (\\x.x) b"
    text = f"{lets} in a" + f" ({part})" * PARTS if is_shared else "a" + f" (\n{lets} in {part})" * PARTS
    return lamstar(text, rf"^a( b){{{PARTS}}}\n$", "--engine", "stream", *options)


def lennart(path: Path) -> Workload:
    return Workload("needed-lennart", for_a_composition(
        lambda binary: measure([binary, "run", path, "--engine", "stream", "--stats"], "", r"^\\x\.\\y\.y\n")))


def ait(folder: Path) -> Workload:
    """Each program whose start `lazy` prints in time. The time is that of all that `stream` prints too."""
    def start_of(binary: Path, path: Path, engine: str) -> bytes | None:
        done = subprocess.run([binary, "run", path, "--engine", engine, "--max-size", "300", "--timeout", str(PATIENCE)],
                              capture_output=True, check=False)
        return None if done.returncode else done.stdout

    def run(binary: Path) -> Sample:
        answers = {path: text for path in sorted(folder.glob("**/*.lam")) if (text := start_of(binary, path, "lazy"))}
        seconds, missed = 0.0, []
        for path, answer in answers.items():
            start = time.monotonic()
            if start_of(binary, path, "stream") == answer:
                seconds += time.monotonic() - start
            else:
                missed.append(path.name)
        return Sample(seconds, 0, note=f"{len(answers) - len(missed)} of {len(answers)}; not {' '.join(missed) or 'none'}")

    return Workload("needed-ait", run)


WORKLOADS = [
    Workload("needed-fib", piped("fib 15", 610)),
    Workload("needed-ack", piped("ack 2 3", 9)),
    Workload("needed-product", piped("product (upTo 7)", 5040)),
    Workload("needed-composition", for_a_composition(
        lamstar("", "^610\n", "--prelude", str(RECURSION), "-e", "fib 15", "--print", "nat", *NEEDED, "--stats"))),
    Workload("needed-threads", parts(False, *NEEDED, "--units", "2"), baseline=parts(False, *NEEDED)),
    Workload("needed-threads-auto", parts(False, "--units", "2"), baseline=parts(False)),
    Workload("needed-threads-shared", parts(True, *NEEDED, "--units", "2"), baseline=parts(True, *NEEDED)),
]
