"""Words and streams, from Python. The program is the other end."""
import itertools
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import lamstar
from lamstar import Action, Begin, End, Letter, Null, Side, Terminal, Word

LAMSTAR = str(Path(os.environ["LAMSTAR_BUILD"], "lamstar"))


def program(*arguments):
    return subprocess.check_output([LAMSTAR, *map(str, arguments)], text=True)


class Words(unittest.TestCase):
    def test_the_axioms_hold(self):
        p, q, w = Word("p"), Word("q"), Word("w(1,2)")
        self.assertEqual(lamstar.stable_form(p, p), (Word(), Word()))
        self.assertIsNone(lamstar.stable_form(p, q))
        self.assertEqual(q.boxed() * w, Word([Letter(3, 2), Letter(1, 0, 2)]))
        self.assertEqual(lamstar.rewrite("(!!q)* w(1,2)"), (w, q.boxed(3)))
        self.assertRaisesRegex(lamstar.BadInput, "not a positive word", Word, "p*")

    def test_a_word_prints_as_the_program_prints_it(self):
        for text in ("1", "!q !!p", "!^5w(7,0) p w(0,3)"):
            self.assertEqual(str(Word(text)) + "\n", program("algebra", text))

    def test_a_stable_form_is_that_of_the_expression(self):
        source = random.Random(1)
        forms = []
        for _ in range(300):
            a, b = (Word(Letter(2 + source.randrange(2), source.randrange(3), source.randrange(4))
                         for _ in range(source.randrange(4))) for _ in "ab")
            forms.append(lamstar.stable_form(a, b))
            self.assertEqual(forms[-1], lamstar.rewrite(f"({b})* {a}"))
        self.assertTrue(30 < forms.count(None) < 270)


class Streams(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.jobs, self.results = self.folder / "jobs", self.folder / "results"

    def test_items_come_back_as_they_were_written(self):
        items = [Begin("term", "éÿ", job=1), Terminal(Side(0, "+"), "a", job=1), Null(job=1), lamstar.Complete(4, job=1),
                 Action(Side(0, "+"), Side(2**61, "-"), Word("p !w(1,2)"), job=1), End(job=1), Begin(job=2), End(3, "why", job=2)]
        lamstar.write(self.jobs, iter(items))
        self.assertEqual(list(lamstar.read(self.jobs)), items)
        lamstar.write(self.jobs, [Begin("term", "é\udcff"), End()])  # a byte that is not UTF-8 counts as Latin-1
        self.assertEqual(next(lamstar.read(self.jobs)), items[0])

    def test_the_program_runs_what_python_writes(self):
        number = [Begin("nat"), Terminal(Side(0, "+")), Action(Side(1, "+"), Side(2, "+"), Word("!^4q")),
                  Action(Side(1, "-"), Side(3, "-"), Word("w(1,2)")), Action(Side(0, "+"), Side(3, "+")), End()]
        for text in (False, True):
            lamstar.write(self.jobs, [*lamstar.encode("2 a b"), *lamstar.encode("[6*7]", lang="bohm"), *number], text=text)
            program("reduce", self.jobs, "-o", self.results)
            self.assertEqual(program("decode", self.results), "a (a b)\n[42]\n4\n")
            lamstar.reduce(self.jobs, self.results, units=2)
            self.assertEqual(lamstar.decode(self.results), ["a (a b)", "[42]", "4"])

    def test_jobs_that_overlap_are_written_one_by_one(self):
        lamstar.write(self.jobs, [Begin("a", job=7), Begin("b", job=8), Null(job=8), End(job=8), Null(job=7), End(job=7)])
        self.assertEqual(list(lamstar.read(self.jobs)), [Begin("a", job=1), Null(job=1), End(job=1),
                                                         Begin("b", job=2), Null(job=2), End(job=2)])

    def test_an_endless_stream_is_read_as_it_comes(self):
        address = f"ipc://{self.folder}/socket"
        items = lamstar.read(address)
        with subprocess.Popen([LAMSTAR, "stream", "nil", "-o", address], stderr=subprocess.DEVNULL) as writer:
            try:
                self.assertEqual(list(itertools.islice(items, 1, 5001)), [Null(job=1)] * 5000)
            finally:
                items.close()
                writer.kill()

    def test_a_writer_that_fails_leaves_a_cut_stream(self):
        def items():
            yield from lamstar.encode("a")
            raise KeyError

        self.assertRaises(KeyError, lamstar.write, self.jobs, items())
        self.assertRaises(lamstar.Error, list, lamstar.read(self.jobs))
