"""encode, reduce, decode and stream, over pipes and files."""
import signal
import subprocess
import time
import unittest

from support import BUILD, LAMSTAR, OMEGA, PATIENCE, ROOT, SANITIZED, Case, lamstar, stats_of


class Pipes(Case):
    def test_the_pipeline_prints_what_run_prints(self):
        words = self.file("words", "11\n10\n\n1001\n")
        for program, printing in (
                (["-e", "2 2", "-e", r"(\x y.x y) y"], ["--print", "debruijn"]),
                ([ROOT / "examples/church.lam", "-e", "factorial 3"], ["--print", "nat"]),
                (["-e", r"(\x.x x) ((\x.x x) 3)"], ["--max-size", 9]),
                (["--lang", "nat", "-e", "succ (succ 3)"], []),
                ([ROOT / "examples/by_three.fa"], ["--words", 7]),
                ([ROOT / "examples/by_three.fa", "--accept", words], [])):
            expected = self.output("run", *program, *printing)
            self.assertTrue(expected)
            for form in ([], ["--text"]):
                self.assertEqual(self.pipeline(["encode", *program, *form], ["reduce", *form],
                                               ["reduce"], ["decode", *printing]), expected)

    def test_a_prefix_of_an_infinite_term_ends_the_pipeline(self):
        processes = self.chain(["encode", "-e", "let s = c s in s"], ["reduce"],
                               ["decode", "--max-size", 2])
        self.assertEqual(processes[2].stdout.read(), b"c (c ...)\n")
        self.assertEqual([process.wait(PATIENCE) for process in processes], [0, 141, 0])

    def test_each_line_comes_through_while_the_input_is_open(self):
        first, _, last = self.chain(["encode", "--each-line"], ["reduce"], ["decode", "--unordered"])
        self.send(first, OMEGA + "\n")
        for number, name in enumerate("abc", 2):
            self.send(first, f"(\\x.x) {name}\n")
            self.assertEqual(last.stdout.readline().decode(), f"{number}: {name}\n")

    def test_a_lone_action_is_passed_on_at_once(self):
        first, _, last = self.chain(["stream", "cat"], ["reduce"], ["stream", "cat", "--text"])
        self.send(first, "terminal t+\nt+ <- a- q p\n")
        lines = [last.stdout.readline() for _ in range(4)]
        self.assertRegex(lines[3], rb"^\d+\+ <- \d+- q p\n$")

    def test_accept_answers_an_endless_input(self):
        process = self.start("run", "--lang", "regex", "-e", "(ab)+", "--accept", "-")
        for word, answer in (("abab", b"accept\n"), ("aba", b"reject\n")):
            self.send(process, word + "\n")
            self.assertEqual(process.stdout.readline(), answer)

    def test_a_closed_stdout_ends_the_pipeline_quietly(self):
        processes = self.chain(["encode", "--each-line"], ["reduce"], ["decode"])
        self.send(processes[0], f"a\n{OMEGA}\n")
        self.assertEqual(processes[2].stdout.readline(), b"a\n")
        processes[2].stdout.close()
        self.assertEqual([self.ending(process) for process in processes], [(141, "")] * 3)

    def test_a_slow_reader_slows_the_writer_and_loses_nothing(self):
        path, expected = self.terms(50000)
        processes = self.chain(["encode", "--each-line", path], ["reduce"], ["decode"])
        time.sleep(1)
        self.assertIsNone(processes[0].poll())
        self.assertTrue(processes[2].stdout.read().decode() == expected)

    def peaks(self, count):
        path, expected = self.terms(count)
        stages = [f"time -f %M -o {self.folder}/{name} {LAMSTAR} {name}"
                  for name in ("encode", "reduce", "decode")]
        found = subprocess.check_output(f"{stages[0]} --each-line {path} | {stages[1]} | {stages[2]}",
                                        shell=True, text=True)
        self.assertTrue(found == expected)
        return [int((self.folder / name).read_text()) for name in ("encode", "reduce", "decode")]

    @unittest.skipIf(SANITIZED, "the sanitizer holds freed memory back")
    def test_a_million_terms_come_out_in_order_in_flat_memory(self):
        for small, large in zip(self.peaks(10**5), self.peaks(10**6)):
            self.assertLess(large, small + 1200)  # KB; the pages of shared libraries vary by half of that

    def test_failures_reach_the_end_of_the_pipeline(self):
        processes = self.chain(["encode", "--each-line", "-e", "a\n(\nb"], ["reduce"], ["decode"])
        self.assertEqual(processes[2].stdout.read(), b"a\nb\n")
        self.assertEqual(self.ending(processes[2]),
                         (2, "lamstar: upstream: -e:2:2: expected a term, found the end\n"))
        processes = self.chain(["encode", "-e", "a", "-e", "("], ["reduce"], ["decode"])
        self.assertEqual(processes[2].stdout.read(), b"a\n")
        self.assertEqual([process.wait(PATIENCE) for process in processes], [2, 2, 2])

    def test_a_killed_writer_is_an_error(self):
        first, middle, last = self.chain(["encode", "--each-line"], ["reduce"], ["decode"])
        self.send(first, f"a\n{OMEGA}\n")
        self.assertEqual(last.stdout.readline(), b"a\n")
        first.kill()
        for status, message in map(self.ending, (middle, last)):
            self.assertEqual(status, 2)
            self.assertIn("cut short", message)

    def test_a_slow_reader_gets_every_result_before_a_fault(self):
        terms, _ = self.terms(3000)
        self.output("encode", "--each-line", terms, "-o", self.folder / "whole")
        cut = self.file("cut", (self.folder / "whole").read_bytes()[:-1])
        process = self.start("reduce", cut)
        time.sleep(1.5)
        self.assertEqual(lamstar("decode", stdin=process.stdout.read())[1].count("\n"), 3000)

    def test_hundreds_of_endless_jobs_let_a_later_one_through(self):
        *_, last = self.chain(["encode", "--each-line", "-e", f"{OMEGA}\n" * 200 + "later"], ["reduce"],
                              ["decode", "--unordered"])
        self.assertEqual(last.stdout.readline(), b"201: later\n")

    def test_a_job_that_was_cut_on_the_way_is_not_shown_as_whole(self):
        endless = ["encode", "-e", "let s = c s in s"], ["reduce", "--max-size", 3], ["reduce"]
        self.assertEqual(self.pipeline(*endless, ["decode", "--max-size", 3]), "c (c (c ...))\n")
        words = ["encode", "--lang", "regex", "-e", "ab|c|def"], ["reduce"], ["stream", "head", 7]
        for commands in (endless, words):
            *_, last = self.chain(*commands, ["decode"])
            self.assertEqual((last.stdout.read(), self.ending(last)[0]), (b"", 3))

    def test_max_size_does_not_stop_between_two_streams(self):
        process = self.start("decode", "--max-size", 5)
        text = 'job 1 as nat\nlast\nterminal t+\nt+ <- a+ !!q\nend\n'
        for _ in range(2):
            self.send(process, text)
            self.assertEqual(process.stdout.readline(), b"1\n")
            time.sleep(1.3)

    def test_a_failed_start_leaves_the_old_output(self):
        path = self.file("old", "precious")
        self.assertFails(2, "cannot open", "encode", "nowhere.lam", "-o", path)
        self.assertEqual(path.read_text(), "precious")
        self.assertFails(2, "another output", "reduce", "-o", self.folder / "a", "--save", self.folder / "a")

    def test_an_output_never_replaces_its_own_input(self):
        path = self.file("a.txt", "0\n")
        self.assertFails(2, "also an input", "stream", "cat", path, "-o", path)
        self.assertEqual(path.read_text(), "0\n")
        self.assertFails(1, "No space left", "stream", "cat", path, "-o", "/dev/full")

    def test_the_frontend_in_c(self):
        ski = BUILD / "examples/ski"
        self.assertEqual(subprocess.check_output([ski, "````s`k`sik x y"]), b"y x\n")
        subprocess.check_call([ski, "``s``s`kski", self.folder / "two"])
        self.assertEqual(self.pipeline(["reduce", self.folder / "two"], ["decode", "--print=nat"]), "2\n")
        self.assertLess(len((ROOT / "examples/ski.c").read_text().splitlines()), 100)


class Needed(Case):
    RECURSION = ["--prelude", ROOT / "bench/programs/recursion.lam"]

    def test_recursion_comes_through_a_pipeline_with_no_flag(self):
        for term, number in (("fib 9", 34), ("ack 2 3", 9), ("product (upTo 7)", 5040)):
            self.assertEqual(self.pipeline(["encode", *self.RECURSION, "-e", term], ["reduce"], ["decode", "--print=nat"]),
                             f"{number}\n")

    def test_a_result_comes_while_its_job_is_still_open(self):
        text = self.output("encode", "--text", *self.RECURSION, "-e", "fib 5")
        for strategy in ("auto", "needed"):
            first, last = self.chain(["reduce", "--strategy", strategy], ["decode", "--print=nat"])
            self.send(first, text[:text.rindex("done")])
            self.assertEqual(last.stdout.readline(), b"5\n")

    def test_a_cut_result_is_marked(self):
        jobs = self.output("encode", "--text", "-e", "let s = c s in s")
        results = self.output("reduce", "--text", "--strategy=needed", "--max-size=3", stdin=jobs)
        self.assertEqual(self.output("decode", "--max-size=3", stdin=results), "c (c (c ...))\n")
        self.assertIn("has cut this result", lamstar("decode", stdin=results)[2])

    def test_a_graph_that_is_no_term_is_left_to_half_combustion(self):
        pairs = "".join(f"m+ <- a{i}+ w({i},1)\nm- <- b{i}+ !w({i},1)\nb{i}- <- c{i}+ 1\n" for i in range(200))
        stream = "job 1 as \"term\"\nterminal r+\nr+ <- s+ q\na199- <- s- 1\nterminal a0+ \"a\"\n" + pairs
        counts = [stats_of(lamstar("reduce", "--text", "--stats=json", *options, stdin=stream)[2])
                  for options in ([], ["--strategy=half"])]
        for name in ("compositions", "result_actions", "strategy"):
            self.assertEqual(counts[0][name], counts[1][name])
        closed = stream + "".join(f"a{i}- <- c{i}- 1\n" for i in range(200))
        turned = stats_of(lamstar("reduce", "--text", "--stats=json", stdin=closed)[2])
        self.assertGreater(turned["needed_nodes"], 0)
        self.assertEqual(turned["strategy"], "half")
        status, _, err = lamstar("reduce", "--text", "--strategy=needed", stdin=stream)
        self.assertEqual(status, 2)
        self.assertIn("cannot be read back; use --strategy half", err)

    def test_an_automaton_is_refused(self):
        self.assertFails(2, "use --strategy half", "run", "--lang=regex", "-e", "a*", "--strategy=needed")


class Calculus(Case):
    DELTA = ROOT / "examples/delta_i.txt"

    def elements(self, *arguments, **options):
        lines = self.output("stream", *arguments, "--text", **options).splitlines()
        return [line for line in lines if "<-" in line or line == "0"]

    def test_a_result_that_is_no_term_is_shown_as_a_graph(self):
        graph = self.pipeline(["reduce", self.DELTA], ["decode", "--print", "graph"])
        self.assertRegex(graph, r"!p\b")
        self.assertRegex(graph, r"!q\b")

    def test_operations(self):
        both = ["t+ <- ax4- 1", "0"]
        small = self.file("small", "\n".join(both))
        self.assertEqual(self.elements("cat", small, small), both * 2)
        self.assertEqual(self.elements("head", 1, small), both[:1])
        self.assertEqual(self.elements("shift", "-n", 7, self.DELTA), both[:1])
        self.assertEqual(self.elements("cons", "0", small), ["0"] + both)
        self.assertEqual(self.elements("zip", small, "-", stdin="0"), both + ["0"])
        self.assertEqual(self.elements("strip", small, "-", stdin=both[0]), [])
        self.assertEqual(self.elements("set", small), both[:1])
        self.assertEqual(len(self.elements("view", "cut+", self.DELTA)), 3)
        self.assertEqual(len(self.elements("view", "cut", self.DELTA)), 8)
        self.assertEqual(self.elements("view", "t,ax1", self.DELTA), both[:1])
        self.assertEqual(self.output("stream", "bisim", small, "-", stdin=both[0]),
                         "bisimilar: 1 action agrees\n")
        self.assertEqual(lamstar("stream", "bisim", small, self.DELTA)[0], 1)

    def test_head_ends_an_endless_stream(self):
        first, last = self.chain(["stream", "nil"], ["stream", "head", 2, "--text"])
        self.assertEqual(last.stdout.read(), b"lamstar 1\njob 1\n0\n0\ndone\nend 2\n")
        self.assertEqual([self.ending(first), self.ending(last)], [(141, ""), (0, "")])

    def test_bad_usage(self):
        self.assertFails(2, "takes cat", "stream")
        self.assertFails(2, "two sources", "stream", "zip")
        self.assertFails(2, "not a node", "stream", "view", "a-b")
        self.assertFails(2, "too many", "stream", "nil", "x")
        self.assertFails(2, "<action>:1:2", "stream", "cons", "1")
        self.assertFails(2, "cannot open", "stream", "zip", self.DELTA, "nowhere")


class Saving(Case):
    def test_sigusr1_saves_and_goes_on_and_sigterm_saves_and_stops(self):
        state = self.folder / "state"
        first, middle, last = self.chain(["encode", "--each-line"], ["reduce", "--save", state],
                                         ["decode"])
        for name, number in (("a", signal.SIGUSR1), ("b", signal.SIGTERM)):
            self.send(first, name + "\n")
            self.assertEqual(last.stdout.readline().decode(), name + "\n")
            middle.send_signal(number)
            self.assertEqual(middle.stderr.readline(), b"lamstar: saved the state\n")
        self.assertEqual((middle.wait(PATIENCE), self.ending(last)), (143, (0, "")))
        self.assertEqual(self.pipeline(["encode", "--each-line", "-e", "a\nb\nc"],
                                       ["reduce", "--resume", state], ["decode"]), "c\n")

    def test_sigterm_saves_while_the_reader_stalls_and_loses_nothing(self):
        state, stream = self.folder / "state", self.folder / "stream"
        terms, expected = self.terms(20000)
        self.output("encode", "--each-line", terms, "-o", stream)
        process = self.start("reduce", stream, "--save", state)
        first = process.stdout.read(100000)
        time.sleep(0.2)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.stderr.readline(), b"lamstar: saved the state\n")
        time.sleep(1.5)
        first += process.stdout.read()
        self.assertEqual(self.ending(process), (143, ""))
        self.output("reduce", stream, "--resume", state, "-o", self.folder / "second")
        self.assertTrue(self.output("decode", stdin=first + (self.folder / "second").read_bytes()) == expected)

    def test_a_state_that_cannot_be_written_is_refused_at_the_start(self):
        self.assertFails(2, "cannot create", "reduce", "--save", self.folder / "no/state", "-o", "/dev/null")
        self.assertFails(2, "needs --save", "reduce", "--save-after", 1, "-o", "/dev/null")


class Graphs(Case):
    def test_needed_runs_a_job_that_names_no_reading(self):
        jobs = self.file("jobs", self.output("encode", "--text", "-e", "2 f a").replace('as "term" ', ""))
        for options in ([], ["--units", 3], ["--until-idle"]):
            self.assertEqual(self.pipeline(["reduce", jobs, "--strategy", "needed", *options], ["decode"]), "f (f a)\n")


unittest.main()
