#!/usr/bin/env python3
"""Times lamstar, and any peer that it is given, and prints the ratios.

Every answer is checked before its time is reported. Times are of whole processes.
"""
import argparse
import sys
from dataclasses import replace
from pathlib import Path

import engines
import streams
from measure import Sample, WrongAnswer, cores_available
from workload import Workload

ROOT = Path(__file__).resolve().parent.parent
WORKLOADS = streams.WORKLOADS + engines.WORKLOADS


def summary(samples: list[Sample]) -> Sample:
    """The run with the median time, and the highest peak of any."""
    median = sorted(samples, key=lambda sample: sample.seconds)[len(samples) // 2]
    return replace(median, peak_bytes=max(sample.peak_bytes for sample in samples))


def print_row(workload: str, program: str, sample: Sample, note: str) -> None:
    print(f"{workload:<16}{program:<10}{sample.seconds:>10.4f}{sample.peak_bytes / 1e6:>10.1f}"
          f"  {note}".rstrip(), flush=True)


def run_on_stream_machine(workload: Workload, binary: Path, runs: int) -> dict[str, Sample]:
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


def main() -> None:
    peers = sorted({peer for workload in WORKLOADS for peer in workload.peers})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="WORKLOAD",
                        help="any of: " + " ".join(workload.name for workload in WORKLOADS))
    parser.add_argument("--lamstar", type=Path, default=ROOT / "build/lamstar", metavar="BINARY")
    parser.add_argument("--runs", type=int, default=21, help="of lamstar; a peer runs once")
    for peer in peers:
        parser.add_argument(f"--{peer}", type=Path, metavar="FOLDER" if peer == "optiscope" else "BINARY")
    options = parser.parse_args()
    for name in set(options.names) - {workload.name for workload in WORKLOADS}:
        parser.error(f"there is no workload '{name}'")

    print(f"Two busy processes now get {cores_available():.2f} times the work of one done.")
    print(f"{'workload':<16}{'program':<10}{'seconds':>10}{'peak MB':>10}")
    for workload in WORKLOADS:
        if options.names and workload.name not in options.names:
            continue
        run_ours = run_on_engines if workload.engines else run_on_stream_machine
        ours = run_ours(workload, options.lamstar.resolve(), options.runs)
        for peer, run_peer in workload.peers.items():
            if binary := getattr(options, peer):
                theirs = run_peer(binary.resolve())
                print_row(workload.name, peer, theirs, ", ".join(
                    f"{name} is {theirs.seconds / sample.seconds:.1f} times as fast"
                    for name, sample in ours.items()))


if __name__ == "__main__":
    try:
        main()
    except (WrongAnswer, OSError) as error:
        sys.exit(f"bench: {error}")
