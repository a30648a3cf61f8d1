"""The command line: arguments, files, exit statuses and signals."""
import signal
import subprocess
import unittest
from fractions import Fraction
from math import prod
from random import Random

from support import BUILD, OMEGA, PATIENCE, ROOT, Case, lamstar, stats_of


class Run(Case):
    def test_prints_the_normal_form(self):
        self.assertEqual(self.output("run", "-e", r"(\x.x x) (\f.\x.f (f x))"),
                         "\\x.\\y.x (x (x (x y)))\n")

    def test_reads_standard_input_by_default(self):
        self.assertEqual(self.output("run", "--print=nat", stdin="2\n3"), "9\n")

    def test_text_sees_the_definitions_of_files(self):
        self.assertEqual(self.output("run", "-e", "factorial 4", ROOT / "examples/church.lam",
                                     "--print", "nat", "-e", "power 2 5"), "24\n32\n")

    def test_a_bad_line_costs_only_its_own_result(self):
        path = self.file("terms.lam", f"a\n(\n{OMEGA}\nb\n")
        status, out, err = lamstar("run", "--each-line", "--max-steps", 1000, path)
        self.assertEqual((status, out), (2, "a\nb\n"))
        self.assertIn(f"{path}:2:2: expected a term", err)
        self.assertIn(f"{path}:3: no result after 1000 steps", err)

    def test_each_line_answers_before_the_input_ends(self):
        process = self.start("run", "--each-line")
        for line in (b"a\n", b"b\n"):
            process.stdin.write(line)
            process.stdin.flush()
            self.assertEqual(process.stdout.readline(), line)

    def test_each_line_can_load_definitions_and_passes_a_binary_line(self):
        status, out, err = lamstar("run", "--each-line", "--load", ROOT / "examples/church.lam",
                                   "--print", "nat", stdin="succ 1\n2\0 \0x\n(\npred 4")
        self.assertEqual((status, out), (2, "2\n3\n"))
        self.assertRegex(err, "<stdin>:2:1: this line has a NUL.*\n.*<stdin>:3:2: ")
        self.assertFails(2, "cannot open", "run", "--each-line", "--load", "nowhere", stdin="a")

    def test_bad_usage_has_status_2(self):
        self.assertFails(2, "Usage")
        self.assertFails(2, "no command 'walk'", "walk")
        self.assertFails(2, "no option '--fast'", "run", "--fast")
        self.assertFails(2, "--print needs a value", "run", "--print")
        self.assertFails(2, "auto|half|full|needed", "run", "--strategy", "most")
        self.assertFails(2, "--lang takes lambda", "run", "--lang", "basic")
        self.assertFails(2, "--engine takes auto", "run", "--engine", "steam", "-e", "a")
        self.assertFails(2, "cannot open nowhere.lam", "run", "nowhere.lam")
        self.assertFails(2, "cannot read", "run", self.folder)

    def test_limits_have_status_3_and_name_their_option(self):
        self.assertFails(3, "--max-steps", "run", "-e", OMEGA, "--max-steps", 100)
        self.assertFails(3, "--timeout", "run", "-e", OMEGA, "--timeout", 0.1)
        self.assertEqual(lamstar("run", "--lang", "regex", "-e", "a*", "--words", 10**9, "--timeout", 0.1)[0], 3)
        self.assertFails(3, "--max-memory", "run", "-e", "9 9 9", "--max-memory", "8M")

    def test_statistics_and_trace_go_to_stderr(self):
        status, out, err = lamstar("run", "-e", "2 2", "--print", "nat", "--trace", "--stats=json")
        self.assertEqual((status, out), (0, "4\n"))
        stats, rules = stats_of(err), [line.split()[0] for line in err.splitlines()]
        self.assertEqual(stats["engine"], "stream")
        self.assertEqual(stats["compositions"], rules.count("with"))
        self.assertEqual([stats["steps"]] * 3, [rules.count(rule) for rule in ("POP", "ENV", "HC")])
        self.assertIn(f"\ncompositions: {stats['compositions']}\n",
                      lamstar("run", "-e", "2 2", "--stats", "--engine", "stream")[2])

    def test_ctrl_c_stops_a_run_or_a_wait_and_prints_statistics(self):
        for rest in (OMEGA + "\n", ""):
            process = self.start("run", "--each-line")
            process.stdin.write(f"a\n{rest}".encode())
            process.stdin.flush()
            self.assertEqual(process.stdout.readline(), b"a\n")
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(PATIENCE), 130)
            self.assertIn(b"\nsteps: ", process.stderr.read())

    def test_the_default_engine_answers_both_kinds_of_hard_program(self):
        for winner, result, program in (
                ("sharing", "\\x.x\n", ["-e", r"10 2 2 (\x.x) (\x.x)"]),
                ("lazy", "2045\n", [ROOT / "bench/programs/numbers.bohm", "-e", "(ack 3 8)"])):
            status, out, err = lamstar("run", *program, "--stats=json", "--max-steps", 10**7)
            self.assertEqual((status, out, stats_of(err)["winner"]), (0, result, winner))

    def test_the_help_says_which_engines_are_weak(self):
        self.assertRegex(self.output("run", "--help"), "token .*weak head normal form.*\n *sam .*weak head")

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            for term in ("a", "100000"):
                self.assertFails(1, "No space left", "run", "-e", term, stdout=full)

    def test_help_has_an_example(self):
        for command in ("run", "encode", "reduce", "decode", "stream", "algebra", "keygen",
                        "check", "unit"):
            self.assertIn(f"  {command} ", self.output("--help"))
            self.assertRegex(self.output(command, "--help"), f"Example:\n  .*lamstar {command} ")


class Files(Case):
    TEXT = "-- café\nlet 𝕂 = λa b.a\nin\t𝕂 é\u00a0z\n"

    def test_every_encoding_and_line_end_reads_alike(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
            for end in ("\n", "\r\n", "\r"):
                with self.subTest(encoding=encoding, end=end):
                    path = self.file("é b.LAM", self.TEXT.replace("\n", end).encode(encoding))
                    self.assertEqual(self.output("run", path), "é\n")
                    broken = (self.TEXT + ")").replace("\n", end).encode(encoding)
                    self.assertFails(2, "<stdin>:4:1: ", "run", stdin=broken)

    def test_what_is_not_text_is_refused_with_its_line(self):
        self.assertFails(2, "<stdin>:2:1: this line has a NUL", "run", stdin=b"a b\nc\0d")
        self.assertFails(2, "cut short", "run", stdin="a b".encode("utf-16")[:-1])
        self.assertFails(2, "not valid UTF-16", "run", stdin=b"\xff\xfea\0\0\xdc")


class Algebra(Case):
    def test_prints_the_stable_form(self):
        self.assertEqual(self.output("algebra", "(!!q)* w(1,2)"), "w(1,2) (!^3q)*\n")
        self.assertFails(2, ":1:3: expected", "algebra", "p x")
        self.assertFails(2, "one expression", "algebra")

    def test_the_second_monoid_reduces_fractions(self):
        random = Random(1)
        for _ in range(30):
            teeth = [random.randint(1, 60) for _ in range(2 * random.randint(1, 7))]
            ratio = Fraction(prod(teeth[::2]), prod(teeth[1::2]))
            found = subprocess.check_output([BUILD / "examples/gears", *map(str, teeth)], text=True)
            self.assertEqual(found, f"{ratio.numerator}/{ratio.denominator}\n")


unittest.main()
