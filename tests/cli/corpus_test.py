"""The terms in ../shared, when that folder is there. They are read in place."""
import re
import sys
import unittest

from support import ROOT, SANITIZED, Case, lamstar, some_of, stats_of

SHARED = ROOT.parent / "shared"
# One term on many lines. Only `needed` finishes it, in 300 million compositions.
LENNART = "lennart.lam"
ENGINES = [[], ["--engine", "lazy"], ["--collect", "eager"], ["--collect", "never"], ["--collect", 1000],
           ["--engine", "net"]]
STREAM_MACHINES = [["--strategy", *schedule] for schedule in (
    ["half"], ["full"], ["half", "--seed", 1], ["full", "--seed", 2], ["half", "--units", 2],
    ["full", "--units", 3, "--mode", "sync"], ["needed"], ["needed", "--units", 2])]


def nameless(text):
    """A term with no lets, as nested tuples that are equal when the terms are α-equivalent."""
    tokens = re.findall(r"[\w']+|\S", text)[::-1]

    def term(scope):
        result = None
        while tokens and tokens[-1] != ")":
            token = tokens.pop()
            if token == "\\":
                name = tokens.pop()
                tokens.pop()
                item = ("λ", term([name] + scope))
            elif token == "(":
                item = term(scope)
                tokens.pop()
            else:
                item = scope.index(token) if token in scope else token
            result = item if result is None else (result, item)
        return result

    return term([])


def terms_in(text):
    return [nameless(line) for line in text.splitlines() if line.strip() and line[:2] != "--"]


class Corpus(Case):
    def test_every_term_gives_its_listed_normal_form(self):
        answers = [SHARED / "cases/hard.nf.lam", *sorted(SHARED.glob("corpus/*/*.nf.lam"))]
        self.assertGreater(len(answers), 20)
        for turn, answer in enumerate(answers):
            source = answer.with_name(answer.name.replace(".nf", ""))
            is_whole = source.name == LENNART
            for options in some_of(ENGINES + ([] if is_whole else STREAM_MACHINES), turn):
                with self.subTest(source=source.name, options=options):
                    found = self.output("run", source, *options, *([] if is_whole else ["--each-line"]))
                    self.assertTrue(terms_in(found))
                    self.assertEqual(terms_in(found), terms_in(answer.read_text()))

    @unittest.skipIf(SANITIZED, "it takes minutes under a sanitizer")
    def test_the_stream_machine_finishes_lennart(self):
        source = SHARED / "corpus/lambda-n-ways" / LENNART
        self.assertEqual(self.output("run", source, "--engine=stream", "--max-memory=1G"), "\\x.\\y.y\n")

    def test_the_shared_cases_run(self):
        paths = [*SHARED.glob("cases/*.fun"), *SHARED.glob("cases/*.rho")]
        self.assertEqual({path.suffix for path in paths}, {".fun", ".rho"})
        for path in paths:
            self.assertEqual("-- prints " + self.output("run", path), path.read_text().splitlines(True)[0])

    def test_dd4_falls_idle_in_little_memory(self):
        status, _, err = lamstar("run", SHARED / "cases/dd4.lam", "--print=none", "--stats=json")
        self.assertEqual((status, stats_of(err)["compositions"]), (0, 2269197))
        self.assertLess(stats_of(err)["peak_memory"], 50 << 20)

    def test_the_start_of_dd4_prints(self):
        self.assertEqual(self.output("run", SHARED / "cases/dd4.lam", "--max-size", 200),
                         "\\x.\\y." + "x (" * 197 + "x ..." + ")" * 197 + "\n")


if not SHARED.is_dir():
    print(f"skipped: there is no {SHARED}")
    sys.exit(77)
unittest.main()
