"""Programs with data, through files, pipelines and processes."""
import resource
import subprocess
import unittest

from support import BUILD, ROOT, SANITIZED, Case, lamstar

PRIMES = [ROOT / "examples/primes.bohm", "-e", "(prime 7 49)", "-e", "(prime 7 53)"]
NATURALS = ["--lang", "bohm", "-e", r"(rec from = \n.[n | (from n+1)] 0)"]
ENGINES = ["stream", "lazy", "sharing"]
MANY = 10**4 if SANITIZED else 10**5


def small_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 19, 1 << 19))


class Data(Case):
    def test_the_sieve_runs_every_way(self):
        self.assertEqual(self.output("run", *PRIMES, "--engine", "stream"), "0\n1\n")
        self.assertEqual(self.output("run", *PRIMES, "--units", 3), "0\n1\n")
        self.assertEqual(self.pipeline(["encode", *PRIMES], ["reduce", "--units", 2], ["decode"]), "0\n1\n")
        self.assertIn("All agree.", self.output("check", *PRIMES, "--units", 2, "--seeds", 1))

    def test_the_sieve_runs_on_three_processes(self):
        peers = ["--peers", ",".join(f"ipc://{self.folder}/{number}" for number in range(3))]
        others = [self.start("unit", number, *peers) for number in (2, 3)]
        self.assertEqual(self.output("run", *PRIMES, *peers, "--placement", "round-robin"), "0\n1\n")
        self.assertEqual([self.ending(unit) for unit in others], [(0, "")] * 2)

    def test_an_endless_list_streams_until_nobody_reads(self):
        start = ("[" + ",".join(map(str, range(50000)))).encode()
        for commands in ([["run", *NATURALS, "--engine", "stream"]], [["run", *NATURALS]],
                         [["encode", *NATURALS], ["reduce"], ["decode"]]):
            last = self.chain(*commands)[-1]
            self.assertTrue(last.stdout.read(len(start)) == start)
            last.stdout.close()
            self.assertEqual(self.ending(last), (141, ""))

    def test_the_start_of_a_list_comes_before_its_end_is_known(self):
        process = self.start("run", "--lang", "bohm", "-e", r"[1, 2 | (rec f = \n.(f 0) 0)]")
        self.assertEqual(process.stdout.read(4), b"[1,2")

    def test_a_fault_has_its_position_after_a_pipeline_and_spares_later_jobs(self):
        library = self.file("library.bohm", "def inverse = \\x.\n  100 div x;;\n")
        program = self.file("main.bohm", '#load "library.bohm";; [(inverse 5), (inverse 0)];; 7;;')
        expected = (1, "[20,\n7\n", f"lamstar: {library}:2:7: division by zero\n")
        self.assertEqual(lamstar("run", program), (*expected[:2], expected[2] + "    2 |   100 div x;;\n      |       ^\n"))
        results = self.output("reduce", "--text", stdin=self.output("encode", program, "--text"))
        self.assertEqual(lamstar("decode", stdin=results), expected)

    def test_a_load_that_fails_names_its_place(self):
        self.assertFails(2, "a.bohm:2:1: cannot open absent", "run", self.file("a.bohm", '\n#load "absent";;'))
        self.assertFails(2, "does a file load itself?", "run", self.file("b.bohm", '#load "b.bohm";;'))

    def test_each_line_sees_loaded_definitions_but_not_other_lines(self):
        library = self.file("library.bohm", "def a = 1;; 99;;")
        found = lamstar("run", "--load", library, "--each-line", stdin="def b = 2;; a + b\n{ none }\nb\na\n")
        self.assertEqual(found, (2, "3\n1\n", "lamstar: <stdin>:3:1: 'b' is not defined\n    3 | b\n      | ^\n"))

    def test_directives_say_what_became_of_them(self):
        status, out, err = lamstar("run", self.file("a.bohm", '1;; #inspect;; #info "y";; 2;;'))
        self.assertEqual((status, out, err.count("statistics")), (0, "1\n2\n", 1))
        self.assertIn("a.bohm:1:5: #inspect is skipped", err)
        status, out, err = lamstar("run", self.file("a.plcr", '#uselib "./x.so"\n3'))
        self.assertEqual((status, out), (0, "3\n"))
        self.assertRegex(err, "a.plcr:1:1: #uselib is skipped.*lamstar_define_primitive")

    def test_the_examples_run(self):
        self.assertEqual(self.output("run", ROOT / "examples/factorial.plcr"), "120\n120\n")
        self.assertEqual(subprocess.check_output([BUILD / "examples/gcd", "[(gcd 84 36), (gcd 17 5)]"]),
                         b"[12,1]\n")

    def test_deep_programs_need_no_deep_stack(self):
        numbers = "[" + ",".join(map(str, range(MANY))) + "]"
        nested = "[" * MANY + "]" * MANY
        definitions = "def a0 = 0;;" + "".join(f"def a{i + 1} = a{i} + 1;;" for i in range(MANY))
        for text, expected in ((numbers, numbers), (nested, nested), ("1+" * MANY + "0", MANY),
                               ("1+(" * MANY + "0" + ")" * MANY, MANY), (f"{definitions} a{MANY}", MANY),
                               ("if false then 0 else " * MANY + "1", 1),
                               ("(\\" + "[" * MANY + "x" + "]" * MANY + f".x {nested})",
                                "error")):
            for engine in ENGINES:
                with self.subTest(text=text[:30], engine=engine):
                    _, out, err = lamstar("run", "--lang", "bohm", "--engine", engine, stdin=text,
                                          preexec_fn=small_stack)
                    self.assertTrue("has no head" in err if expected == "error" else out == f"{expected}\n",
                                    err[:200])


unittest.main()
