#!/usr/bin/env python3
"""Simulates the synchronous machine on many units, and predicts a speed-up from its counts.

It is a model, not a measurement. A round takes one step's time. The unit that sends most also pays
for sending its messages and for receiving as many, and each generation waits for one latency.
"""
import argparse
import json
import subprocess
from pathlib import Path

from streams import delta_delta

PROGRAMS = {"dd3": delta_delta(3), "dd4": delta_delta(4), "stream-numeral-1e5": "100000"}
UNITS = [8, 32, 128, 1024]


def counts(binary: Path, text: str, *options: str) -> dict[str, int]:
    done = subprocess.run([str(binary), "run", "-e", text, "--print", "none", "--stats=json", *options],
                          check=True, capture_output=True, text=True)
    stats: dict[str, int] = json.loads(done.stderr)
    return stats


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lamstar", type=Path, metavar="BINARY",
                        default=Path(__file__).resolve().parent.parent / "build/lamstar")
    parser.add_argument("--message", type=float, default=0.25, help="to send one, in steps")
    parser.add_argument("--latency", type=float, default=40, help="of the link, in steps")
    options = parser.parse_args()
    for name, text in PROGRAMS.items():
        one = counts(options.lamstar, text)
        print(f"{name}: {one['steps']} steps in {one['generations']} generations, "
              f"a parallelism of {one['steps'] / one['generations']:.0f}")
        print(f"{'units':>8}{'rounds':>10}{'messages':>10}{'free links':>12}{'predicted':>11}")
        for units in UNITS:
            many = counts(options.lamstar, text, "--units", str(units), "--mode", "sync")
            time = (many["rounds"] + 2 * options.message * many["most_messages_from_a_unit"]
                    + options.latency * one["generations"])
            print(f"{units:>8}{many['rounds']:>10}{many['messages']:>10}"
                  f"{one['steps'] / many['rounds']:>12.1f}{one['steps'] / time:>11.1f}", flush=True)


if __name__ == "__main__":
    main()
