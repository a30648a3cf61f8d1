"""Units as processes: on sockets in the test's folder, in network namespaces of its own, and on MPI."""
import os
import shutil
import signal
import subprocess
import time
import unittest

from support import BUILD, LAMSTAR, LOCAL_MPI, OMEGA, PATIENCE, ROOT, Case, stats_of

SPREAD = ["--placement", "round-robin"]
RECURSION = ["--prelude", ROOT / "bench/programs/recursion.lam", "--print", "nat"]
PROMISED_SECONDS = 10


class Cluster(Case):
    def start_in(self, number, *arguments):
        return self.start(*arguments)

    def peers(self, count):
        return ",".join(f"ipc://{self.folder}/{number}" for number in range(count))

    def cluster(self, count, *first, options=lambda number: []):
        peers = ["--peers", self.peers(count)]
        commands = [first] + [["unit", number] for number in range(2, count + 1)]
        return [self.start_in(number, *command, *peers, *options(number))
                for number, command in enumerate(commands, 1)]

    def result_of(self, units):
        out = units[0].stdout.read().decode()
        endings = [self.ending(unit) for unit in units]
        self.assertEqual([status for status, _ in endings], [0] * len(units), endings)
        return out, endings[0][1]

    def busy_cluster(self, **options):
        units = self.cluster(3, "run", "--each-line", *SPREAD, **options)
        self.send(units[0], f"2 f a\n{OMEGA}\n")
        self.assertEqual(units[0].stdout.readline(), b"f (f a)\n")
        return units

    def assertAllFail(self, units, message):
        deadline = time.monotonic() + PROMISED_SECONDS
        for unit in units:
            self.assertEqual(unit.wait(deadline - time.monotonic()), 1)
            self.assertIn(message, unit.stderr.read().decode())
            self.assertEqual(unit.stdout.read(), b"")


class Sockets(Cluster):
    def test_each_machine_gives_the_sequential_dump(self):
        term = r"(\x.x x) ((\x.x x) 2)"
        self.output("run", "-e", term, "--dump", self.folder / "one.dump")
        for machine in (["--strategy", "half"], ["--strategy", "full", *SPREAD],
                        ["--mode", "sync", "--placement", "local"]):
            out, err = self.result_of(self.cluster(3, "run", "-e", term, "--print", "nat", *machine,
                                                   "--dump", self.folder / "three.dump", "--stats=json"))
            self.assertEqual((out, stats_of(err)["link"]), ("256\n", "zeromq"))
            self.output("check", self.folder / "one.dump", self.folder / "three.dump")

    def test_recursion_gives_its_result(self):
        for machine in ([], ["--strategy", "needed", *SPREAD], ["--strategy", "needed", "--mode", "sync"]):
            out, err = self.result_of(self.cluster(2, "run", *RECURSION, "-e", "ack 1 1", *machine, "--stats=json"))
            self.assertEqual((out, stats_of(err)["strategy"]), ("3\n", "needed"))

    def test_a_flood_in_both_directions_does_not_deadlock(self):
        _, err = self.result_of(self.cluster(2, "run", "-e", r"(\x.x x) ((\x.x x) 2)", "--print", "none",
                                             "--optimise-one", "off", *SPREAD, "--stats=json"))
        self.assertEqual(stats_of(err)["compositions"], 173888)
        self.assertGreater(stats_of(err)["messages"], 300000)

    def test_reduce_answers_an_open_input_past_an_endless_job(self):
        encoder = self.start("encode", "--each-line")
        peers = ["--peers", self.peers(2)]
        self.start("unit", 2, *peers)
        reducer = self.start("reduce", *peers, *SPREAD, stdin=encoder.stdout)
        decoder = self.start("decode", "--unordered", stdin=reducer.stdout)
        self.send(encoder, OMEGA + "\n")
        for number in (2, 3):
            self.send(encoder, "2 f a\n")
            self.assertEqual(decoder.stdout.readline().decode(), f"{number}: f (f a)\n")

    def test_the_others_name_a_killed_unit(self):
        for victim in (0, 2):
            units = self.busy_cluster()
            units.pop(victim).kill()
            self.assertAllFail(units, f"lost unit {victim + 1}")

    def test_the_others_name_a_frozen_unit(self):
        units = self.busy_cluster()
        units[0].send_signal(signal.SIGSTOP)
        self.assertAllFail(units[1:], "lost unit 1")

    def test_a_loss_is_noticed_while_the_output_is_blocked(self):
        self.output("encode", "-e", "let s = c s in s", "-o", self.folder / "endless")
        first, second = self.cluster(2, "reduce", self.folder / "endless", "--until-idle")
        first.stdout.read(100000)
        second.kill()
        self.assertEqual(first.wait(PROMISED_SECONDS), 1)

    def test_a_failure_does_not_wait_for_a_unit_that_never_comes(self):
        first = self.start("run", "nowhere.lam", "--peers", self.peers(2), "--wait", 1000)
        self.assertEqual(first.wait(PATIENCE), 2)

    def test_a_loss_is_noticed_while_waiting_for_input(self):
        units = self.cluster(2, "run", "--each-line")
        self.send(units[0], "a\n")
        self.assertEqual(units[0].stdout.readline(), b"a\n")
        units[1].send_signal(signal.SIGINT)
        self.assertAllFail(units[:1], "unit 2 was interrupted")

    def test_a_bad_program_still_releases_the_others(self):
        units = self.cluster(2, "run", "-e", "(")
        self.assertEqual([unit.wait(PATIENCE) for unit in units], [2, 0])

    def test_bad_usage(self):
        self.assertFails(3, "unit 2 has not come", "run", "-e", "a", "--peers", self.peers(2), "--wait", 0.2)
        self.assertFails(2, "no unit 3", "unit", 3, "--peers", self.peers(2))
        self.assertFails(2, "needs --peers", "unit", 2)
        self.assertFails(2, "from 2 on", "unit", 1, "--peers", self.peers(2))


class Namespaces(Cluster):
    """Three hosts on one bridge. The bridge has a namespace too, so the machine's own is untouched."""

    def ip(self, number, *arguments):
        subprocess.run(["ip", "-n", self.names[number], *arguments], check=True)

    def setUp(self):
        super().setUp()
        self.names = [f"lamstar-{os.getpid()}-{number}" for number in range(4)]
        for name in self.names:
            if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", name]).returncode:
                self.skipTest("cannot make network namespaces")
            self.addCleanup(subprocess.run, ["ip", "netns", "delete", name])
        if subprocess.run(["ip", "-n", self.names[0], "link", "add", "bridge0", "up", "type", "bridge"]).returncode:
            self.skipTest("cannot make a bridge in a network namespace")
        for number in (1, 2, 3):
            self.ip(0, "link", "add", f"port{number}", "up", "master", "bridge0", "type", "veth",
                    "peer", "name", "wire", "netns", self.names[number])
            self.ip(number, "address", "add", f"10.77.0.{number}/24", "dev", "wire")
            self.ip(number, "link", "set", "wire", "up")

    def start_in(self, number, *arguments):
        return self.start(*arguments, prefix=["ip", "netns", "exec", self.names[number]])

    def peers(self, count):
        return ",".join(f"tcp://10.77.0.{number}:5555" for number in range(1, count + 1))

    def test_three_hosts_with_keys_give_the_sequential_result(self):
        for number in (1, 2, 3):
            subprocess.run([LAMSTAR, "keygen", self.folder / str(number)], check=True, capture_output=True)
        everyone = self.file("all", b"".join((self.folder / f"{n}.public").read_bytes() for n in (1, 2, 3)))
        units = self.cluster(3, "run", "-e", "3 3 f a", *SPREAD,
                             options=lambda n: ["--key", self.folder / f"{n}.secret", "--allow", everyone])
        self.assertEqual(self.result_of(units)[0], self.output("run", "-e", "3 3 f a"))

    def test_a_cut_network_ends_every_unit(self):
        units = self.busy_cluster(options=lambda number: ["--insecure"])
        self.ip(0, "link", "set", "port3", "nomaster")
        self.assertAllFail(units[:2], "lost unit 3")
        self.assertAllFail(units[2:], "lost unit")


@unittest.skipUnless((BUILD / "liblamstar-mpi.so").exists() and shutil.which("mpirun"), "no MPI")
class Mpi(Case):
    def mpirun(self, *arguments, stdin=b""):
        return subprocess.run(["mpirun", "--oversubscribe", "-np", "3", LAMSTAR, *arguments], input=stdin,
                              env={**os.environ, **LOCAL_MPI}, capture_output=True, timeout=PATIENCE)

    def test_three_ranks_give_the_sequential_result(self):
        done = self.mpirun("run", "--each-line", "--print", "nat", *SPREAD, "--stats=json",
                           stdin=f"2 2 2 2\n(\\a b.b) ({OMEGA}) 5\n".encode())
        self.assertEqual((done.returncode, done.stdout), (0, b"65536\n5\n"), done.stderr)
        stats = stats_of(done.stderr.decode())
        self.assertEqual((stats["link"], stats["units"]), ("mpi", 3))

    def test_recursion_gives_its_result(self):
        for machine in ([], ["--strategy", "needed", *SPREAD]):
            done = self.mpirun("run", *RECURSION, "-e", "fib 4", *machine)
            self.assertEqual((done.returncode, done.stdout), (0, b"3\n"), done.stderr)

    def test_a_limit_ends_all_ranks(self):
        self.assertEqual(self.mpirun("run", "-e", OMEGA, "--max-steps", "10000").returncode, 3)


unittest.main(verbosity=2)
