"""Seeded runs in which stages and units are killed and links are cut, against an unbroken run.

A seed fixes the jobs, the options and the mishaps. The moments still vary with the machine.
LAMSTAR_TEST_SEED is the first seed.
"""
import collections
import contextlib
import os
import random
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from forwarder import Forwarder
from support import LAMSTAR, PATIENCE, ROOT, Case, lamstar, scaled

TERMS = ["2 2", "3 3 f", r"(\x y.y x) a b", r"2 2 2 (\x.x)", r"(\x.x x) ((\x.x x) 2) (\y.y)", "4 4 g"]
FIBONACCI = "(rec fib = \\n.if n < 2 then n else (fib n-1) + (fib n-2) {})"
SQUARES = "rec f = \\l.if isnil(l) then [] else [head(l) * head(l) | (f tail(l))]"


def encoded(*arguments, stdin=""):
    return subprocess.run([LAMSTAR, "encode", *map(str, arguments)], input=stdin.encode(), check=True,
                          stdout=subprocess.PIPE).stdout


def random_jobs(chance):
    """Small and long terms, data, a fault, a filter and an automaton, in any order."""
    numbers = "".join(f"{chance.randrange(1000)}\n" for _ in range(chance.randrange(1500)))
    parts = [encoded("--each-line", stdin="".join(chance.choice(TERMS) + "\n" for _ in range(chance.randint(1, 60))))
             for _ in range(2)]
    parts += [encoded("--lang", "bohm", "-e", FIBONACCI.format(chance.randint(12, 21)), "-e", "[1, 2, 3 div 0]"),
              encoded("--lang", "bohm", "-e", SQUARES, "--io", "numbers", stdin=numbers),
              encoded("--prelude", ROOT / "bench/programs/recursion.lam", "-e", f"fib {chance.randint(2, 4)}"),
              encoded("--lang", "regex", "-e", "a(b|c)*")]
    chance.shuffle(parts)
    return b"".join(parts)


class Run:
    """Processes by name. Each is started again by the same command."""

    def __init__(self, seed, folder, stack, counts):
        self.chance, self.folder, self.stack, self.counts = random.Random(seed), folder, stack, counts
        self.commands, self.processes = {}, {}
        self.log = stack.enter_context(open(folder / "log", "ab"))
        (folder / "jobs").write_bytes(random_jobs(self.chance))
        start = time.monotonic()
        subprocess.run([LAMSTAR, "reduce", "jobs", "-o", "unbroken"], cwd=folder, check=True)
        self.seconds = time.monotonic() - start
        stack.callback(lambda: [self.kill(name) for name in self.processes])

    def saving(self, name):
        return ["--checkpoint", name, "--checkpoint-every", self.chance.choice([0.001, 0.01, 0.05, 10])]

    def start(self, name, *command):
        command = self.commands.setdefault(name, command)
        self.processes[name] = subprocess.Popen([LAMSTAR, *map(str, command)], cwd=self.folder, stderr=self.log)

    def kill(self, name, how=signal.SIGKILL):
        """Returns whether it was still running."""
        self.processes[name].send_signal(how)
        return self.processes[name].wait(PATIENCE) != 0

    def pause(self):
        time.sleep(self.chance.random() ** 2 * (2 * self.seconds + 0.02))

    def restart(self, name):
        if was_running := self.kill(name, self.chance.choice([signal.SIGKILL] * 4 + [signal.SIGTERM])):
            self.counts["kills"] += 1
            self.start(name)
        return was_running


def kill_a_reducer(run):
    run.start("last", "reduce", "jobs", "-o", "out", *run.saving("ck"), *["--text"] * run.chance.randrange(2),
              *run.chance.choice([[], [], ["--units", 2]]))
    for _ in range(run.chance.randint(1, 6)):
        run.pause()
        run.restart("last")


def break_a_pipeline(run):
    links = [run.stack.enter_context(Forwarder(run.folder / name)) for name in ("one", "two")]
    if run.chance.randrange(2):
        ends = [["-o", links[0].address], ["ipc://one"], ["-o", links[1].address], ["ipc://two"]]
    else:
        ends = [["-o", "ipc://one", "--bind"], [links[0].address, "--connect"],
                ["-o", "ipc://two", "--bind"], [links[1].address, "--connect"]]
    run.start("first", "stream", "cat", "jobs", *ends[0], "--reconnect")
    run.start("middle", "reduce", *ends[1], *ends[2], "--reconnect", *run.saving("ck-middle"))
    run.start("last", "reduce", *ends[3], "-o", "out", "--reconnect", "--until-idle", *run.saving("ck-last"))
    for _ in range(run.chance.randint(1, 6)):
        run.pause()
        if (victim := run.chance.choice([*links, "first", "middle", "middle", "last"])) in links:
            run.counts["cuts"] += 1
            victim.cut()
        else:
            run.restart(victim)


def lose_units(run):
    peers = ["--peers", ",".join(f"ipc://{number}" for number in (1, 2, 3, 4)),
             "--placement", run.chance.choice(["load", "round-robin"])]
    for number in (2, 3, 4):
        run.start(number, "unit", number, *peers[:2])
    is_piped = run.chance.randrange(2)
    with open(run.folder / "out", "wb") as out:
        command = [LAMSTAR, "reduce", "jobs", *([] if is_piped else ["-o", "out"]), *run.saving("ck"), *peers]
        run.processes["last"] = subprocess.Popen(map(str, command), cwd=run.folder, stdout=out, stderr=run.log)
    while not (run.folder / "out").stat().st_size > 500 and run.processes["last"].poll() is None:
        time.sleep(0.005)  # until all have come, since a unit that has not is waited for
    for victim in run.chance.sample([2, 3, 4], run.chance.randint(1, 3)):
        run.pause()
        run.counts["units lost"] += run.kill(victim)


class Mishaps(Case):
    def check_runs(self, scenario, count):
        counts, first = collections.Counter(), int(os.environ.get("LAMSTAR_TEST_SEED", 0))
        for seed in range(first, first + scaled(count)):
            with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack, self.subTest(seed=seed):
                folder = Path(name)
                run = Run(seed, folder, stack, counts)
                scenario(run)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    run.processes["last"].wait(PATIENCE / 4)
                log = (folder / "log").read_text()
                self.assertEqual(run.processes["last"].poll(), 0, log)
                self.assertEqual(lamstar("decode", folder / "out"), lamstar("decode", folder / "unbroken"), log)
                counts.update(runs=1, restarts=log.count("going on from"), regroupings=log.count("without it"))
        print(scenario.__name__, dict(counts))
        self.assertGreater(counts["kills"] + counts["units lost"] + counts["cuts"], 0)

    def test_a_killed_reducer_goes_on(self):
        self.check_runs(kill_a_reducer, 8)

    def test_a_pipeline_outlives_its_stages_and_links(self):
        self.check_runs(break_a_pipeline, 6)

    def test_a_machine_goes_on_without_its_lost_units(self):
        self.check_runs(lose_units, 6)


unittest.main()
