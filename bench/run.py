#!/usr/bin/env python3
"""Times lamstar, and any peer that it is given, and prints the ratios.

Every answer is checked before its time is reported. Times are of whole processes.
"""
import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import engines
import filters
import lazy
import levels
import library
import needed
import nets
import service
import sizes
import streams
import web
from chart import Ratio, chart
from measure import Sample, WrongAnswer
from workload import Runner, Workload

WORKLOADS = [workload for module in (streams, needed, engines, levels, lazy, filters, nets, sizes, library, service, web)
             for workload in module.WORKLOADS]
PEERS = {"pelcr": "BINARY", "bohm": "BINARY", "optiscope": "FOLDER", "ghc": "FOLDER", "ait": "FOLDER",
         "inpla": "BINARY", "inpla-threads": "BINARY", "hoas": "BINARY", "hvm": "FOLDER"}


def summary(samples: list[Sample]) -> Sample:
    """The run with the median time, and the highest peak that was read."""
    median = sorted(samples, key=lambda sample: sample.seconds)[len(samples) // 2]
    return replace(median, peak_bytes=max(sample.peak_bytes for sample in samples))


def by_turns(runners: list[tuple[Runner, Path]], runs: int) -> list[Sample]:
    rounds = [[run(path) for run, path in runners] for _ in range(runs)]
    return [summary(list(samples)) for samples in zip(*rounds)]


def print_row(workload: str, program: str, sample: Sample, note: str) -> None:
    print(f"{workload:<26}{program:<14}{sample.seconds:>10.4f}{sample.peak_bytes / 1e6:>10.1f}"
          f"  {note}".rstrip(), flush=True)


def at_once(run: Runner) -> Runner:
    """Two processes that share nothing. The time is what one task would take at their joint rate."""
    def run_both(binary: Path) -> Sample:
        with ThreadPoolExecutor(2) as pool:
            return Sample(1 / sum(1 / sample.seconds for sample in pool.map(run, [binary] * 2)), 0)
    return run_both


def run_alone(workload: Workload, binary: Path, runs: int) -> dict[str, Sample]:
    beside = [workload.baseline, at_once(workload.baseline)] if workload.baseline else [workload.floor] if workload.floor else []
    ours, *others = by_turns([(run, binary) for run in (workload.ours, *beside)], runs)
    note = ours.note
    if workload.baseline:
        note = (f"{others[0].seconds / ours.seconds:.2f} times as fast as one unit, "
                f"where two separate runs reach {others[0].seconds / others[1].seconds:.2f}")
    elif workload.floor:
        note = f"{(ours.seconds - others[0].seconds) * 1e3:.1f} ms more than an empty C program"
    print_row(workload.name, "lamstar", ours, note)
    return {"stream": ours}


def run_on_engines(workload: Workload, binary: Path, runs: int) -> dict[str, Sample]:
    """`ours` is the race."""
    race, *samples = by_turns([(run, binary) for run in (workload.ours, *workload.engines.values())], runs)
    ours = dict(zip(workload.engines, samples))
    for engine, sample in ours.items():
        print_row(workload.name, engine, sample, "")
    best = min(sample.seconds for sample in samples)
    print_row(workload.name, "auto", race, f"{race.seconds / best:.2f} times the better engine's time")
    return ours


def compare(workload: Workload, peer: str, theirs: Sample, ours: dict[str, Sample]) -> list[Ratio]:
    ratios = [Ratio(engine, workload.name, peer, theirs.seconds / sample.seconds) for engine, sample in ours.items()]
    print_row(workload.name, peer, theirs,
              ", ".join(f"{ratio.engine} is {ratio.times:.2f} times as fast" for ratio in ratios))
    return ratios


def run_workload(workload: Workload, options: argparse.Namespace) -> list[Ratio]:
    binary = options.lamstar.resolve()
    peers = {peer: (run, path.resolve()) for peer, run in workload.peers.items()
             if (path := getattr(options, peer.replace("-", "_")))}
    if workload.peers_take_turns:
        own, *theirs = by_turns([(workload.ours, binary), *peers.values()], options.runs)
        print_row(workload.name, "lamstar", own, own.note)
        ours = {workload.name.split("-")[0]: own}
    else:
        ours = (run_on_engines if workload.engines else run_alone)(workload, binary, options.runs)
        theirs = by_turns(list(peers.values()), 1)
    return [ratio for peer, sample in zip(peers, theirs) for ratio in compare(workload, peer, sample, ours)]


def from_folders(options: argparse.Namespace) -> list[Workload]:
    """Those whose programs are not ours."""
    found = [module.lennart(options.lennart) for module in (lazy, needed, levels)] if options.lennart else []
    if options.ait:
        found += [needed.ait(options.ait), *filters.ait(options.ait)]
    if options.ait and options.lambdalisp:
        found += filters.lisp(options.lambdalisp, options.ait, options.names)
    return found + ([filters.compiler(options.lambda_8cc)] if options.lambda_8cc else [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="WORKLOAD",
                        help="any of: " + " ".join(workload.name for workload in WORKLOADS))
    parser.add_argument("--lamstar", type=Path, default=engines.ROOT / "build/lamstar", metavar="BINARY")
    parser.add_argument("--runs", type=int, default=21, help="of lamstar; a slow peer runs once")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw the ratios to peers")
    parser.add_argument("--lennart", type=Path, metavar="FILE", help="lennart.lam, which adds lazy-, needed- and sharing-lennart")
    parser.add_argument("--lambdalisp", type=Path, metavar="FOLDER", help="with --ait, adds lazy-lisp-EXAMPLE")
    parser.add_argument("--lambda-8cc", type=Path, metavar="FOLDER", help="adds lazy-8cc")
    for peer, kind in PEERS.items():
        parser.add_argument(f"--{peer}", type=Path, metavar=kind,
                            help="adds needed-ait, lazy-primes, lazy-sort and lazy-interpreter" if peer == "ait" else None)
    options = parser.parse_args()
    workloads = WORKLOADS + from_folders(options)
    for name in set(options.names) - {workload.name for workload in workloads}:
        parser.error(f"there is no workload '{name}'")

    print(f"{'workload':<26}{'program':<14}{'seconds':>10}{'peak MB':>10}")
    ratios = [ratio for workload in workloads if not options.names or workload.name in options.names
              for ratio in run_workload(workload, options)]
    if options.chart and ratios:
        options.chart.write_text(chart(ratios), encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except (WrongAnswer, OSError) as error:
        sys.exit(f"bench: {error}")
