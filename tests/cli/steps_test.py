"""Keeps the engines' counts of work from growing. Lower a bound when a change has lowered its count."""
import unittest

from support import ROOT, Case, lamstar, stats_of

PROGRAMS = ROOT / "bench/programs"
NUMBERS, SCOTT = PROGRAMS / "numbers.bohm", PROGRAMS / "scott.bohm"
NETS = "".join((ROOT / f"bench/nets/{name}.in").read_text() for name in ("lists", "quick")).replace("800000", "2000")
TOWER = r"3 2 2 (\x.x) (\x.x)"
QUEENS = [SCOTT, "-e", "(size (boards 6 empty 6))"]
SORT = [SCOTT, "-e", "(sum (quicksort (falling 0 100 empty)))"]

CASES = [
    ("stream", ["-e", r"(\t.t (t 3)) (\n.n n)", "--print=none"], "", {"compositions": 13453, "steps": 24865}),
    ("stream", [NUMBERS, "-e", "(fib 15)"], "610", {"steps": 23678}),
    ("sharing", [PROGRAMS / "tower.bohm", "-e", "(twenty two two I I 1)"], "1", {"steps": 8913525}),
    ("sharing", [ROOT / "examples/primes.bohm", "-e", "(prime 7 53)"], "1", {"steps": 6994}),
    ("sharing", [NUMBERS, "-e", "(tak 12 8 4)"], "5", {"steps": 9631}),
    ("sharing", QUEENS, "4", {"steps": 60081}),
    ("sharing", SORT, "4950", {"steps": 182313}),
    ("lazy", [NUMBERS, "-e", "(ack 3 4)"], "125", {"steps": 15402, "words_allocated": 15282}),
    ("lazy", QUEENS, "4", {"steps": 13934, "words_allocated": 11258}),
    ("lazy", SORT, "4950", {"steps": 66259, "words_allocated": 102511}),
    ("net", ["--lang=inet", "-e", NETS], "2000", {"steps": 49885}),
    ("net", ["-e", TOWER], r"\x.x", {"steps": 907}),
    ("token", ["-e", TOWER], r"\x.x", {"steps": 10010}),
    ("sam", ["-e", TOWER], r"\x.x", {"steps": 3686}),
    ("rho", [ROOT / "examples/choices.rho"], "<Left A, Same>", {"steps": 32}),
]


class Steps(Case):
    def test_no_count_has_grown(self):
        for engine, arguments, answer, bounds in CASES:
            with self.subTest(engine=engine, program=str(arguments[-1])[:60]):
                status, out, err = lamstar("run", "--engine", engine, "--stats=json", *arguments)
                self.assertEqual((status, out.strip()), (0, answer))
                for name, bound in bounds.items():
                    self.assertLessEqual(stats_of(err)[name], bound, name)


unittest.main()
