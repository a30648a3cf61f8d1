"""Checkpoints and --reconnect, case by case. mishaps_test.py tries them at random."""
import os
import resource
import shutil
import signal
import subprocess
import unittest
import zlib

from support import BUILD, LAMSTAR, LOCAL_MPI, OMEGA, ROOT, Case, lamstar, wire

SUMS = "(rec f = \\s.\\l.if isnil(l) then [] else [s + head(l) | (f s + head(l) tail(l))] 0)"


class Saving(Case):
    def setUp(self):
        super().setUp()
        self.saves, self.out = self.folder / "saves", self.folder / "out"
        self.command = ["reduce", "-o", self.out, "--checkpoint", self.saves]

    def encoded(self, *terms):
        """Each job as a stream of its own, so that more can follow."""
        return b"".join(subprocess.check_output([LAMSTAR, "encode", "-e", term]) for term in terms)

    def feed(self, process, data):
        process.stdin.write(data)
        process.stdin.flush()

    def save_after(self, process, data, printed):
        self.feed(process, data)
        self.wait_until(lambda: lamstar("decode", self.out)[1] == printed)
        process.send_signal(signal.SIGUSR1)
        self.assertSays(process, "checkpoint")

    def names(self):
        return sorted(os.listdir(self.saves))


class Checkpoints(Saving):
    def killed_run(self):
        """It leaves checkpoint-2 after the job a, and checkpoint-3 after b."""
        reducer = self.start(*self.command)
        self.save_after(reducer, self.encoded("a"), "a\n")
        self.save_after(reducer, self.encoded("b"), "a\nb\n")
        reducer.kill()
        reducer.wait()
        self.assertEqual(self.names(), ["checkpoint-2", "checkpoint-3"])

    def assertGoesOn(self, terms, *messages):
        status, _, err = lamstar(*self.command, stdin=self.encoded(*terms))
        self.assertEqual((status, self.output("decode", self.out)), (0, "".join(f"{term}\n" for term in terms)), err)
        for message in messages:
            self.assertIn(message, err)

    def test_the_same_command_goes_on_and_can_be_repeated(self):
        self.killed_run()
        self.file("saves/checkpoint.part", "half of one")
        self.assertGoesOn("abc", "going on from", "checkpoint-3")
        self.assertGoesOn("abc", "checkpoint-4")
        self.assertEqual(self.names(), ["checkpoint-3", "checkpoint-4"])

    def test_a_damaged_one_is_named_and_the_one_before_is_used(self):
        for damage in (lambda data: data[:-1], lambda data: b"", lambda data: data[:9] + b"?" + data[10:]):
            self.killed_run()
            path = self.saves / "checkpoint-3"
            path.write_bytes(damage(path.read_bytes()))
            self.assertGoesOn("abc", f"refused {path}: it is damaged", f"from {self.saves}/checkpoint-2")
            shutil.rmtree(self.saves)
            self.out.unlink()

    def test_a_later_version_is_named(self):
        self.killed_run()
        data = bytearray((self.saves / "checkpoint-3").read_bytes()[:-4])
        data[4] = 2
        self.file("saves/checkpoint-3", data + zlib.crc32(data).to_bytes(4, "little"))
        self.assertGoesOn("abc", "it has version 2")

    def test_one_for_another_input_is_named_and_the_one_before_is_used(self):
        self.killed_run()
        self.assertGoesOn("acd", "checkpoint-3: it is for another input", f"from {self.saves}/checkpoint-2")

    def test_with_none_that_fits_nothing_is_touched(self):
        self.killed_run()
        before = self.out.read_bytes()
        self.assertFails(2, "remove it to start again", *self.command, stdin=self.encoded("x", "y"))
        self.assertEqual((self.out.read_bytes(), len(self.names())), (before, 2))
        self.file("out", "another file " * 100)
        self.assertFails(2, "is not the output", *self.command, stdin=self.encoded("a", "b"))
        self.assertEqual(self.out.read_text(), "another file " * 100)

    def test_the_first_checkpoint_does_not_stand_in_for_another_input(self):
        self.output(*self.command, stdin=self.encoded("a"))
        self.assertFails(2, "for another input", *self.command, stdin=self.encoded("b"))
        self.assertEqual(self.output("decode", self.out), "a\n")

    def test_a_full_disk_leaves_the_last_good_one(self):
        """A limit on the size of files stands for it. The open job's state is large, and its output small."""
        waiting = subprocess.check_output([LAMSTAR, "encode", "--text", "-e", "f" + " (a b)" * 3000])
        waiting, end = waiting[:waiting.rindex(b"done")], waiting[waiting.rindex(b"done"):]
        reducer = self.start("reduce", "-o", "/dev/null", "--checkpoint", self.saves,
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.feed(reducer, waiting)
        reducer.send_signal(signal.SIGUSR1)
        self.assertSays(reducer, "the last good one stays")
        self.wait_until(lambda: self.names() == ["checkpoint-1"])
        self.feed(reducer, end)
        reducer.stdin.close()
        self.assertEqual(self.ending(reducer)[0], 0)

    def test_an_earlier_failure_still_sets_the_status(self):
        for _ in range(2):
            self.assertFails(3, "--max-steps", *self.command, "--max-steps", 1000, stdin=self.encoded(OMEGA, "a"))
            self.assertEqual(lamstar("decode", self.out)[:2], (3, "a\n"))

    def test_after_sigterm_two_piped_outputs_in_a_row_are_whole(self):
        jobs = subprocess.run([LAMSTAR, "encode", "--text", "--lang", "bohm", "-e", SUMS, "--io", "numbers"],
                              input=b"1\n" * 2000, stdout=subprocess.PIPE, check=True).stdout
        with open(self.out, "wb") as out:
            reducer = self.start("reduce", "--checkpoint", self.saves, stdout=out)
            self.feed(reducer, jobs[:jobs.index(b"\n", len(jobs) // 2) + 1])
            self.wait_until(lambda: "\n500\n" in lamstar("decode", self.out)[1])
            reducer.terminate()
            self.assertEndsWith(reducer, 143, "saved a checkpoint")
            self.assertEqual(lamstar("reduce", "--checkpoint", self.saves, stdin=jobs, stdout=out)[0], 0)
        self.assertEqual(self.output("decode", self.out).split(), [str(n) for n in range(1, 2001)])

    def test_the_sample_of_version_1_opens(self):
        formats = ROOT / "tests/formats"
        self.saves.mkdir()
        data = self.file("saves/checkpoint-7", (formats / "v1-checkpoint").read_bytes()).read_bytes()
        self.file("out", (formats / "v1-checkpoint-output.txt").read_bytes())
        record = wire().Checkpoint.FromString(data[-8 - int.from_bytes(data[-8:-4], "little"):-8])
        self.assertEqual((len(record.jobs), record.input_ended), (1, False))
        status, _, err = lamstar(*self.command, "--text", formats / "v1-io.txt")
        self.assertEqual((status, self.output("decode", self.out)), (0, "3\n1\n4\n"), err)

    def test_bad_usage(self):
        reducer = self.start(*self.command)
        self.save_after(reducer, self.encoded("a"), "a\n")
        self.assertFails(2, "in use", *self.command)
        self.assertFails(2, "cannot keep checkpoints", "reduce", "-o", "/dev/null", "--checkpoint", self.out)
        self.assertFails(2, "does not go with --save", *self.command, "--save", self.folder / "state")
        self.assertEqual(lamstar("reduce", "--checkpoint-every", 1, "-o", self.folder / "other")[0], 2)


class Units(Saving):
    def start_units(self, *options):
        peers = ["--peers", ",".join(self.address(name=str(number)) for number in range(3))]
        return [self.start("reduce", "-o", self.out, *options, *peers, "--placement", "round-robin"),
                *(self.start("unit", number, *peers) for number in (2, 3))]

    def test_sigterm_to_all_units_saves_the_state(self):
        for order in (1, -1):
            state = self.folder / f"state{order}"
            self.out.unlink(missing_ok=True)
            units = self.start_units("--save", state)
            self.feed(units[0], self.encoded(OMEGA, "a"))
            self.wait_until(lambda: lamstar("decode", self.out, "--unordered")[1] == "2: a\n")
            for unit in units[::order]:
                unit.terminate()
            self.assertEqual(self.ending(units[0]), (143, "lamstar: saved the state\n"))
            self.assertFails(3, "--max-steps", "reduce", "--resume", state, "--max-steps", 100, "-o", "/dev/null",
                             stdin=self.encoded(OMEGA, "a"))
            for unit in units[1:]:
                self.ending(unit)

    def test_a_unit_that_is_lost_while_all_wait_for_input_is_left_out(self):
        units = self.start_units("--checkpoint", self.saves)
        self.feed(units[0], self.encoded("2 f a"))
        self.wait_until(lambda: lamstar("decode", self.out)[1] == "f (f a)\n")
        units[1].kill()
        self.assertSays(units[0], "lost unit 2; going on without it")
        self.feed(units[0], self.encoded("2 g b"))
        units[0].stdin.close()
        self.assertEqual([self.ending(units[0])[0], self.ending(units[2])[0]], [0, 0])
        self.assertEqual(self.output("decode", self.out), "f (f a)\ng (g b)\n")

    @unittest.skipUnless((BUILD / "liblamstar-mpi.so").exists() and shutil.which("mpirun"), "no MPI")
    def test_under_mpi_the_job_is_started_again(self):
        def launch():
            return self.start(*self.command, "--checkpoint-every", 0.01, "--placement", "round-robin",
                              prefix=["mpirun", "--oversubscribe", "-np", "2"], env={**os.environ, **LOCAL_MPI})

        launcher = launch()
        self.feed(launcher, self.encoded("2 f a"))
        self.wait_until(lambda: self.saves.exists() and "checkpoint-2" in self.names())
        ranks = subprocess.check_output(["ps", "-o", "pid=", "--ppid", str(launcher.pid)]).split()
        os.kill(int(ranks[-1]), signal.SIGKILL)
        self.assertNotEqual(self.ending(launcher)[0], 0)
        launcher = launch()
        self.feed(launcher, self.encoded("2 f a", "2 g b"))
        launcher.stdin.close()
        self.assertEndsWith(launcher, 0, "going on from")
        self.assertEqual(self.output("decode", self.out), "f (f a)\ng (g b)\n")


class Reconnection(Saving):
    def test_a_writer_that_starts_again_must_send_the_same(self):
        reader = self.start("decode", self.address(), "--reconnect")
        for typed, printed in (("a\n", b"a\n"), ("a\nb\n", b"b\n")):
            writer = self.start("encode", "--each-line", "-o", self.address(), "--reconnect")
            self.send(writer, typed)
            self.assertEqual(reader.stdout.readline(), printed)
            writer.kill()
        self.assertFails(1, "are not those", "encode", "--each-line", "-o", self.address(), "--reconnect",
                         stdin="x\ny\nz\n")
        self.assertEndsWith(reader, 2, "are not those")

    def test_a_reader_with_no_checkpoints_joins_the_stream_again(self):
        writer = self.start("encode", "--each-line", "-o", self.address(), "--reconnect")
        reader = self.start("decode", self.address(), "--reconnect")
        self.send(writer, "a\n")
        self.assertEqual(reader.stdout.readline(), b"a\n")
        reader.kill()
        reader.wait()
        self.send(writer, "b\n")
        writer.stdin.close()
        self.assertIn(lamstar("decode", self.address(), "--reconnect")[:2], [(0, "b\n"), (0, "a\nb\n")])
        self.assertEqual(self.ending(writer), (0, ""))

    def test_both_ends_need_the_option(self):
        for reading, writing in (([], ["--reconnect"]), (["--reconnect"], [])):
            reader = self.start("decode", self.address(), *reading)
            self.assertFails(1, "only one end has --reconnect", "encode", "-e", "a", "-o", self.address(), *writing)
            self.output("encode", "-e", "b", "-o", self.address(), *reading)
            self.assertEqual((reader.stdout.read(), self.ending(reader)[0]), (b"b\n", 0))


unittest.main()
