"""The WebAssembly module in Node, against the program with --native off. It needs `scripts/playground --build`."""
import json
from pathlib import Path

from engines import ROOT
from measure import Sample, measure
from workload import Runner, Workload

DRIVER = """const { load } = await import(process.argv[1]);
const text = (await import("node:fs")).readFileSync(0, "utf8"), lamstar = await load();
const { output, statistics } = lamstar.run(text, JSON.parse(process.argv[2]));
console.log(output + JSON.stringify(statistics));"""


def seconds_in(sample: Sample) -> float:
    """The library's own clock, which leaves out the start of the process."""
    return float(json.loads(sample.printed.splitlines()[-1])["seconds"])


def against_native(text: str, answer: str, **options: str) -> Runner:
    def run(binary: Path) -> Sample:
        native = measure([binary, "run", "--native=off", "--stats=json", *(f"--{name}={value}" for name, value in options.items())],
                         text, answer)
        web = measure(["node", "--input-type=module", "-e", DRIVER, ROOT / "build-web/package/index.js", json.dumps(options)],
                      text, answer)
        return Sample(seconds_in(web), web.peak_bytes, f"{seconds_in(web) / seconds_in(native):.2f} times the native time")

    return run


def fibonacci(number: int, answer: int, engine: str) -> Runner:
    text = f"(rec fib = \\n.if n < 2 then n else (fib n-1) + (fib n-2) {number})"
    return against_native(text, f"^{answer}\n", lang="bohm", engine=engine)


def tower(text: str, engine: str) -> Runner:
    return against_native(text + r" (\x.x) a", "^a\n", engine=engine)


WORKLOADS = [
    Workload("web-auto-fib", fibonacci(36, 14930352, "auto")),
    Workload("web-lazy-fib", fibonacci(36, 14930352, "lazy")),
    Workload("web-sharing-fib", fibonacci(32, 2178309, "sharing")),
    Workload("web-stream-fib", fibonacci(29, 514229, "stream")),
    Workload("web-lazy-tower", tower("25 2", "lazy")),
    Workload("web-auto-tower", tower("20 2 2", "auto")),
    Workload("web-net-tower", tower("18 2 2", "net")),
]
