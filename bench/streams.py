"""What is measured on the stream machine, and the answer that each run must give."""
import socket
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from measure import Sample, measure
from workload import Runner, Workload, lamstar

LOCAL_MPI = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
             "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
             "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def delta_delta(size: int) -> str:
    """δ(δ n). The result is too large to print, so the count of compositions is the answer."""
    return f"let twice = \\n.n n in twice (twice {size})"


def until_idle(size: int, compositions: int, *options: str) -> Runner:
    return lamstar(delta_delta(size), rf"\ncompositions: {compositions}\n",
                   "--print", "none", "--stats", *options)


def pelcr(size: int, compositions: int, ranks: int = 1) -> Runner:
    """On this machine alone. A miscompiled PELCR drops paths, which its count gives away."""
    text = f"#def twice = \\n.(n)n ;\n#def number = \\s.\\z.{'(s)' * size}z ;\n"
    text += "(twice)(twice)number ;\n#quit ;\n"
    # A rank ends after so many idle loops, which must be enough for it to wait for the other.
    start = "$program" if ranks == 1 else f'mpirun --oversubscribe -np {ranks} $program -loop 10000000'
    # On several ranks its count varies a little with the schedule.
    verdict = f'((sum / {compositions} - 1) ^ 2 < 1e-4 ? "right" : "wrong")'
    script = f"{start} | awk '/combusted nodes/ {{ sum += $NF }} END {{ print sum, {verdict} }}'"
    return lambda binary: shell(script, binary, text, r" right\n", LOCAL_MPI)


def on_two_processes(size: int, compositions: int) -> Runner:
    def run(binary: Path) -> Sample:
        peers = f"--peers {free_address()},{free_address()}"
        script = f"$program unit 2 {peers} & $program run --print none --stats {peers}; wait $!"
        return shell(script, binary, delta_delta(size), rf"\ncompositions: {compositions}\n")

    return run


def under_mpi(ranks: int, size: int, compositions: int) -> Runner:
    """The launcher's own time counts on one rank too."""
    script = f"mpirun --oversubscribe -np {ranks} $program run --print none --stats"
    return lambda binary: shell(script, binary, delta_delta(size), rf"\ncompositions: {compositions}\n", LOCAL_MPI)


def fibonacci(*options: str) -> Runner:
    return lamstar("(rec fib = \\n.if n < 2 then n else (fib n-1) + (fib n-2) 25)", "^75025\n$",
                   "--lang", "bohm", "--engine", "stream", *options)


def empty_program(binary: Path) -> Sample:
    empty = binary.with_name("empty")
    if not empty.exists():
        subprocess.run(["cc", "-O2", "-xc", "-", "-o", empty], input=b"int main(void) {}", check=True)
    return measure([empty], "", "^$")


def shell(script: str, binary: Path, text: str, answer: str,
          environment: dict[str, str] | None = None) -> Sample:
    """In the script, $program is the binary. The peak is that of the largest process."""
    return measure(["bash", "-eo", "pipefail", "-c", "IFS=; " + script], text, answer,
                   {"program": str(binary), **(environment or {})})


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def transfer(over_tcp: bool) -> Runner:
    """Moves eight results of δ(δ 4). Both processes unpack and pack every action."""
    actions = 8 * 1583191

    def run(binary: Path) -> Sample:
        with tempfile.NamedTemporaryFile() as file:
            jobs = subprocess.check_output([binary, "encode", "-e", "(\\t.t (t 4)) (\\n.n n)"])
            file.write(8 * subprocess.check_output([binary, "reduce"], input=jobs))
            file.flush()
            place = free_address() if over_tcp else "-"
            script = (f"$program stream cat {file.name} -o {place} | "
                      f"$program stream cat {place} -o /dev/null --stats")
            sample = shell(script, binary, "", rf"actions_read: {actions}\n")
        return replace(sample, note=f"{actions / sample.seconds / 1e6:.1f} million actions a second")

    return run


def pipeline(terms: int) -> Runner:
    script = "$program encode --each-line | $program reduce | $program decode | uniq -c"
    return lambda binary: shell(script, binary, "(\\x y.y x) a b\n" * terms, rf"^ *{terms} b a\n$")


WORKLOADS = [
    Workload("start-up", lamstar("", r"^\\x\.x\n$", "-e", "\\x.x"), floor=empty_program),
    Workload("dd3", until_idle(3, 13453), {"pelcr": pelcr(3, 13439)}),
    Workload("dd4", until_idle(4, 2269197), {"pelcr": pelcr(4, 2269161)}),
    Workload("dd4-full", until_idle(4, 2269197, "--strategy", "full")),
    Workload("dd4-threads", until_idle(4, 2269197, "--units", "2"), baseline=until_idle(4, 2269197)),
    Workload("dd4-processes", on_two_processes(4, 2269197), {"pelcr": pelcr(4, 2269161, ranks=2)},
             baseline=until_idle(4, 2269197)),
    Workload("dd4-mpi", under_mpi(2, 4, 2269197), baseline=under_mpi(1, 4, 2269197)),
    Workload("fib-threads", fibonacci("--units", "2"), baseline=fibonacci()),
    Workload("pipe", transfer(over_tcp=False)),
    Workload("tcp", transfer(over_tcp=True)),
    Workload("pipeline-1e5", pipeline(10**5)),
    Workload("pipeline-1e6", pipeline(10**6)),
]
