#!/usr/bin/env python3
"""Times lamstar, and any peer that it is given, and prints the ratios.

Every answer is checked before its time is reported. Times are of whole processes.
"""
import argparse
import sys
from dataclasses import replace
from pathlib import Path

import engines
import nets
import streams
from measure import Sample, WrongAnswer, cores_available
from workload import Workload

ROOT = Path(__file__).resolve().parent.parent
WORKLOADS = streams.WORKLOADS + engines.WORKLOADS + nets.WORKLOADS


def summary(samples: list[Sample]) -> Sample:
    """The run with the median time, and the highest peak of any."""
    median = sorted(samples, key=lambda sample: sample.seconds)[len(samples) // 2]
    return replace(median, peak_bytes=max(sample.peak_bytes for sample in samples))


def print_row(workload: str, program: str, sample: Sample, note: str) -> None:
    print(f"{workload:<16}{program:<14}{sample.seconds:>10.4f}{sample.peak_bytes / 1e6:>10.1f}"
          f"  {note}".rstrip(), flush=True)


def run_alone(workload: Workload, binary: Path, runs: int) -> dict[str, Sample]:
    runners = [workload.ours] + ([workload.baseline] if workload.baseline else [])
    rounds = [[run(binary) for run in runners] for _ in range(runs)]
    ours, *baseline = [summary(list(samples)) for samples in zip(*rounds)]
    print_row(workload.name, "lamstar", ours, ours.note + "".join(
        f"{one.seconds / ours.seconds:.2f} times as fast as one unit" for one in baseline))
    return {"lamstar": ours}


def run_on_engines(workload: Workload, binary: Path, runs: int) -> dict[str, Sample]:
    """`ours` is the race, and all run by turns."""
    rounds = [[run(binary) for run in (workload.ours, *workload.engines.values())] for _ in range(runs)]
    race, *samples = [summary(list(samples)) for samples in zip(*rounds)]
    ours = dict(zip(workload.engines, samples))
    for engine, sample in ours.items():
        print_row(workload.name, engine, sample, "")
    best = min(sample.seconds for sample in samples)
    print_row(workload.name, "auto", race, f"{race.seconds / best:.2f} times the better engine's time")
    return ours


def print_peer(workload: Workload, peer: str, theirs: Sample, ours: dict[str, Sample]) -> None:
    print_row(workload.name, peer, theirs, ", ".join(
        f"{name} is {theirs.seconds / sample.seconds:.2f} times as fast" for name, sample in ours.items()))


def run_workload(workload: Workload, options: argparse.Namespace) -> None:
    binary = options.lamstar.resolve()
    paths = {peer: path.resolve() for peer in workload.peers if (path := getattr(options, peer.replace("-", "_")))}
    if workload.peers_take_turns:
        rounds = [[workload.ours(binary), *(workload.peers[peer](path) for peer, path in paths.items())]
                  for _ in range(options.runs)]
        own, *others = [summary(list(samples)) for samples in zip(*rounds)]
        print_row(workload.name, "lamstar", own, "")
        for peer, theirs in zip(paths, others):
            print_peer(workload, peer, theirs, {"lamstar": own})
        return
    ours = (run_on_engines if workload.engines else run_alone)(workload, binary, options.runs)
    for peer, path in paths.items():
        print_peer(workload, peer, workload.peers[peer](path), ours)


def main() -> None:
    peers = sorted({peer for workload in WORKLOADS for peer in workload.peers})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="WORKLOAD",
                        help="any of: " + " ".join(workload.name for workload in WORKLOADS))
    parser.add_argument("--lamstar", type=Path, default=ROOT / "build/lamstar", metavar="BINARY")
    parser.add_argument("--runs", type=int, default=21, help="of lamstar; a slow peer runs once")
    for peer in peers:
        parser.add_argument(f"--{peer}", type=Path, metavar="FOLDER" if peer == "optiscope" else "BINARY")
    options = parser.parse_args()
    for name in set(options.names) - {workload.name for workload in WORKLOADS}:
        parser.error(f"there is no workload '{name}'")

    print(f"Two busy processes now get {cores_available():.2f} times the work of one done.")
    print(f"{'workload':<16}{'program':<14}{'seconds':>10}{'peak MB':>10}")
    for workload in WORKLOADS:
        if options.names and workload.name not in options.names:
            continue
        run_workload(workload, options)


if __name__ == "__main__":
    try:
        main()
    except (WrongAnswer, OSError) as error:
        sys.exit(f"bench: {error}")
