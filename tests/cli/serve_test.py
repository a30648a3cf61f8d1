"""`lamstar serve`, with the program as its client, and with one made of pyzmq and protobuf."""
import shutil
import subprocess
import unittest

import zmq
from support import LAMSTAR, OMEGA, ROOT, Case, frames_in, lamstar, wire

GREEDY = ["--lang", "bohm", "-e", "(rec f = \\n.1 + (f n + 1) 0)"]
ENDLESS = ["--lang", "bohm", "-e", "(rec f = \\n.[n | (f n + 1)] 0)"]
DOUBLE = ["--lang", "bohm", "--io", "numbers", "-e", "rec f = \\l.if isnil(l) then [] else [2 * head(l) | (f tail(l))]"]


class Served(Case):
    def serve(self, *options):
        self.server = self.start("serve", self.address(), *options)
        self.there = ["--server", self.address()]
        self.assertSays(self.server, "serving on")

    def assertStillServes(self):
        self.assertEqual(self.output("run", "-e", "2 f a", *self.there), "f (f a)\n")

    def assertStopsCleanly(self):
        """Under ASan, that shows that no client has left memory behind."""
        self.server.terminate()
        status, log = self.ending(self.server)
        self.assertEqual(status, 0, log)
        return log

    def raw_client(self, stream=b"", **fields):
        raw = self.raw_socket(zmq.DEALER)
        raw.connect(self.address())
        raw.send(wire().Request(version=1, stream=stream, **fields).SerializeToString())
        return raw

    def responses(self, raw):
        taken = 0
        while True:
            yield wire().Response.FromString(raw.recv())
            taken += 1
            raw.send(wire().Request(taken=taken).SerializeToString())

    def error_of(self, raw):
        return next(response.error for response in self.responses(raw) if response.error)


class Results(Served):
    def test_a_run_prints_what_it_would_here(self):
        self.serve()
        for program, typed in (
                (["-e", "3 3", "-e", "2 2", "--print", "nat"], ""), (["-e", "2 2", "--print", "none"], ""),
                (["--prelude", ROOT / "bench/programs/recursion.lam", "-e", "fib 4", "--print", "nat"], ""),
                (["--lang", "bohm", "-e", "[1, 2 div 0]"], ""), ([*ENDLESS, "--max-size", 50], ""),
                (["-e", "let s = c s in s", "--max-size", 20], ""), (["--lang", "regex", "-e", "ab*"], ""),
                (["--lang", "regex", "-e", "ab*", "--accept", "-"], "abb\nba\n"), (DOUBLE, "1 2 3 " * 3000),
                (["-e", OMEGA, "-e", "a", "--max-steps", 5000], ""), (["-e", "3 2", "--strategy", "full"], "")):
            self.assertEqual(lamstar("run", *program, *self.there, stdin=typed),
                             lamstar("run", *program, "--engine", "stream", stdin=typed), program)
        self.assertStopsCleanly()

    def test_each_client_gets_its_own_results(self):
        self.serve()
        chains = [self.chain(["encode", "--each-line", self.file(name, f"2 {name} x\n" * 3000)],
                             ["reduce", *self.there], ["decode"]) for name in "abcd"]
        for name, chain in zip("abcd", chains):
            self.assertTrue(chain[2].stdout.read().decode() == f"{name} ({name} x)\n" * 3000)
            self.assertEqual([self.ending(process) for process in chain], [(0, "")] * 3)
        self.assertEqual([line.split()[3] for line in self.assertStopsCleanly().splitlines()], ["3000"] * 4)

    def test_results_come_as_they_arise_beside_endless_jobs(self):
        self.serve()
        self.start("run", "-e", OMEGA, *self.there)
        encoder, _, decoder = self.chain(["encode", "--each-line"], ["reduce", *self.there], ["decode", "--unordered"])
        doubler = self.start("run", *DOUBLE, *self.there)
        self.send(encoder, OMEGA + "\n")
        for number in (2, 3):
            self.send(encoder, "2 f a\n")
            self.assertEqual(decoder.stdout.readline().decode(), f"{number}: f (f a)\n")
            self.send(doubler, f"{number}\n")
            self.assertEqual(int(doubler.stdout.readline()), 2 * number)

    def test_the_jobs_before_a_fault_in_the_input_are_answered(self):
        self.serve()
        jobs = subprocess.check_output([LAMSTAR, "encode", "-e", "2 f a"]) + b"nonsense\n"
        with open(self.folder / "out", "wb") as out:
            self.assertEqual(lamstar("reduce", *self.there, stdin=jobs, stdout=out)[0], 2)
        self.assertEqual(lamstar("decode", self.folder / "out")[:2], (2, "f (f a)\n"))

    def test_a_client_can_be_written_from_the_protocol(self):
        self.serve()
        raw, results = self.raw_client(self.output("encode", "--text", "-e", "2 f a").encode()), b""
        for response in self.responses(raw):
            results += response.frames
            if any(wire().Frame.FromString(frame[20:]).HasField("end") for frame in frames_in(response.frames)):
                break
        self.assertEqual(self.output("decode", stdin=results), "f (f a)\n")


class Limits(Served):
    def assertLimit(self, options, program, named):
        self.serve(*options)
        status, _, err = lamstar("run", *program, *self.there)
        self.assertEqual(status, 3, err)
        self.assertIn(named, err)
        self.assertStillServes()
        self.assertEqual(self.assertStopsCleanly().count(named), 1)

    def test_each_limit_is_named_and_costs_only_that_client(self):
        self.assertLimit(["--max-steps", 1000], ["-e", OMEGA, "--max-steps", 10**12], "after 1000 steps")
        self.assertLimit(["--timeout", 0.05], ["-e", OMEGA], "--timeout")
        self.assertLimit(["--max-client-time", 0.1], ["-e", OMEGA], "--max-client-time")
        self.assertLimit(["--max-job-memory", "4M"], GREEDY, "--max-job-memory")
        self.assertLimit(["--max-client-memory", "4M", "--max-job-memory", "1G"], GREEDY, "--max-client-memory")

    def test_a_failed_job_gives_its_memory_back_and_spares_the_others(self):
        self.serve("--max-memory", "64M")
        for _ in range(10):
            status, out, err = lamstar("run", *GREEDY, "-e", "6 * 7", *self.there)
            self.assertEqual((status, out, "--max-job-memory" in err), (3, "42\n", True), err)

    def test_too_many_jobs_wait_unless_none_can_end(self):
        self.serve("--max-jobs", 2)
        self.assertEqual(self.pipeline(["encode", *["-e", "2 2 2 2"] * 5], ["reduce", *self.there],
                                       ["decode", "--print", "nat"]), "65536\n" * 5)
        self.assertIn("--max-jobs", self.error_of(self.raw_client(b"job 1\njob 2\njob 3\n")))

    def test_too_many_clients_are_turned_away(self):
        self.serve("--max-clients", 1)
        raw = self.raw_client()
        raw.recv()
        self.assertFails(1, "--max-clients", "run", "-e", "a", *self.there)
        raw.close()
        self.assertSays(self.server, "client 1: 0 jobs")
        self.assertStillServes()

    def test_a_client_that_stops_reading_is_dropped(self):
        self.serve("--max-unread", "100K", "--max-stall", 0.2)
        raw = self.raw_client(subprocess.check_output([LAMSTAR, "encode", *ENDLESS]))
        self.assertSays(self.server, "--max-stall")
        self.assertIn("--max-stall", self.error_of(raw))
        self.assertStillServes()

    def test_a_client_that_dies_loses_its_jobs(self):
        self.serve()
        client = self.start("run", *DOUBLE, *self.there)
        self.send(client, "1\n")
        self.assertEqual(client.stdout.readline(), b"2\n")
        client.kill()
        self.assertSays(self.server, "left before all had ended")
        self.assertStopsCleanly()

    def test_bad_input_is_named_with_its_position(self):
        self.serve()
        self.assertIn("the stream:2:", self.error_of(self.raw_client(b"job 1\nnon\x1bsense\n")))
        self.assertIn("byte 0", self.error_of(self.raw_client(b"\x89LSA\1")))
        self.assertIn("no strategy 9", self.error_of(self.raw_client(options={"strategy": 9})))
        self.assertIn("miscounts", self.error_of(self.raw_client(taken=5)))
        self.assertFails(1, "--server", "encode", "-e", "a", "-o", self.address())
        self.assertStillServes()
        self.assertNotIn("\x1b", self.assertStopsCleanly())


class Operation(Served):
    def test_sigterm_tells_each_client(self):
        self.serve()
        clients = [self.start("run", *DOUBLE, *self.there) for _ in range(2)]
        for client in clients:
            self.send(client, "1\n")
            self.assertEqual(client.stdout.readline(), b"2\n")
        self.assertEqual(self.assertStopsCleanly().count("the server is stopping"), 2)
        for client in clients:
            self.assertEndsWith(client, 1, "the server is stopping")

    def test_a_killed_server_is_an_error_and_the_next_one_is_found(self):
        self.serve()
        waiting = self.start("run", *DOUBLE, *self.there)
        self.send(waiting, "1\n")
        resting = self.start("run", "--each-line", *self.there)
        self.send(resting, "a\n")
        self.assertEqual([waiting.stdout.readline(), resting.stdout.readline()], [b"2\n", b"a\n"])
        self.server.kill()
        self.assertEndsWith(waiting, 1, "lost the server")
        self.serve()
        self.send(resting, "b\n")
        self.assertEqual(resting.stdout.readline(), b"b\n")

    def test_only_known_keys_are_admitted(self):
        server, friend, stranger = map(self.keys, ("server", "friend", "stranger"))
        self.serve("--key", server[0], "--allow", friend[1])
        run = ["run", "-e", "a", *self.there, "--server-key", server[1], "--key"]
        self.assertFails(1, "refused", *run, stranger[0])
        self.assertEqual(self.output(*run, friend[0]), "a\n")

    def test_listening_beyond_loopback_needs_keys(self):
        """It runs in an empty network namespace, so that nothing listens on this machine."""
        isolated = ["unshare", "--net", "--map-root-user"]
        if not shutil.which("unshare") or subprocess.run([*isolated, "true"]).returncode:
            self.skipTest("cannot make a network namespace")
        self.assertEndsWith(self.start("serve", "tcp://*:5555", prefix=isolated), 2, "--insecure")

    def test_bad_usage(self):
        there = ["--server", self.address()]
        self.assertFails(3, "the server has not come", "run", "-e", "a", *there, "--wait", 0.1)
        self.assertFails(2, "several units", "run", "-e", "a", *there, "--units", 2)
        self.assertFails(2, "--server", "run", "-e", "a", *there, "--engine", "lazy")
        self.assertFails(2, "tcp://", "run", "-e", "a", "--server", "somewhere")
        self.assertFails(2, "tcp://", "serve", "somewhere")


unittest.main()
