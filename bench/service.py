"""The server against a plain pipe, its delay beside an endless job, and the cost of checkpoints."""
import contextlib
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from measure import Sample, WrongAnswer
from streams import shell
from workload import Runner, Workload

SMALL_JOB, ITS_RESULT = "(\\x y.y x) a b\n", "b a\n"
ENDLESS_JOB = "(\\x.x x) (\\x.x x)"
FIBONACCI = "(rec fib = \\n.if n < 2 then n else (fib n-1) + (fib n-2) 38)"
CLIENTS = 100


@contextlib.contextmanager
def running(*command: str | Path) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def peak_of(process: subprocess.Popen[str]) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text(encoding="ascii")
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def through(binary: Path, clients: int, jobs: int, option: str) -> float:
    """Each client is a whole pipeline, whose middle stage has `option`."""
    client = (f"yes '{SMALL_JOB.strip()}' | head -n {jobs // clients} | $program encode --each-line | "
              f"$program reduce {option} | $program decode | uniq -c")
    script = f"set +o pipefail; for ((i = 0; i < {clients}; i++)); do {client} & done | uniq -c"
    return shell(script, binary, "", rf"^ *{clients} +{jobs // clients} {ITS_RESULT}$").seconds


def many_clients(jobs: int) -> Runner:
    """The peak is the server's."""
    def run(binary: Path) -> Sample:
        with tempfile.TemporaryDirectory() as folder, running(binary, "serve", f"ipc://{folder}/socket") as server:
            seconds = through(binary, CLIENTS, jobs, f"--server ipc://{folder}/socket")
            peak = peak_of(server)
        return Sample(seconds, peak, f"{through(binary, 1, jobs, '') / seconds:.2f} times the rate of a plain pipe")

    return run


def delays(client: subprocess.Popen[str]) -> list[float]:
    """The first answers wait for the processes to start, and are left out."""
    assert client.stdin and client.stdout
    found = []
    for _ in range(520):
        time.sleep(0.002)
        start = time.perf_counter()
        print(SMALL_JOB, end="", file=client.stdin, flush=True)
        if client.stdout.readline() != ITS_RESULT:
            raise WrongAnswer("the server has given a wrong result")
        found.append(time.perf_counter() - start)
    return found[20:]


def beside_an_endless_job(binary: Path) -> Sample:
    with tempfile.TemporaryDirectory() as folder, running(binary, "serve", f"ipc://{folder}/socket") as server:
        there = ("--server", f"ipc://{folder}/socket")
        with running(binary, "run", "--each-line", *there) as client:
            idle = delays(client)
            with running(binary, "run", "-e", ENDLESS_JOB, *there) as endless:
                busy = delays(client)
                if endless.poll() is not None:
                    raise WrongAnswer("the endless job has ended")
        note = (f"{statistics.median(idle) * 1e3:.2f} ms when idle; "
                f"99 in 100 take under {statistics.quantiles(busy, n=100)[-1] * 1e3:.1f} ms")
        return Sample(statistics.median(busy), peak_of(server), note)


def checkpoints(depth: int) -> Runner:
    """Hosts vary by more than the cost, so the run times its own checkpoints. The state grows with `depth`."""
    term = f"(rec deep = \\n.if n == 0 then {FIBONACCI} else 1 + (deep n-1) {depth})"
    script = ("$program encode --lang bohm -o jobs; $program reduce jobs -o out --checkpoint folder --stats; "
              "$program decode out")

    def run(binary: Path) -> Sample:
        sample = shell(script, binary, term, f"\n{39088169 + depth}\n$")
        counts = dict(re.findall(r"^(checkpoint\w+): (\d+)", sample.printed, re.MULTILINE))
        share = int(counts["checkpoint_milliseconds"]) / 1e3 / sample.seconds
        return replace(sample, note=f"{counts['checkpoints']} checkpoints take {share:.2%} of the time")

    return run


WORKLOADS = [
    Workload("serve-1e6", many_clients(10**6)),
    Workload("serve-4e6", many_clients(4 * 10**6)),
    Workload("serve-delay", beside_an_endless_job),
    Workload("checkpoint-small", checkpoints(0)),
    Workload("checkpoint-large", checkpoints(10**6)),
]
