"""lamstar equal."""
import unittest

from support import OMEGA, Case, lamstar


class Equal(Case):
    def verdict(self, *arguments, **options):
        return lamstar("equal", *arguments, **options)[:2]

    def test_the_verdict_is_on_stdout_and_the_difference_on_stderr(self):
        self.assertEqual(self.output("equal", "-e", "2 2", "-e", "4"), "equal\n")
        status, out, err = lamstar("equal", "-e", f"a ({OMEGA})", "-e", f"b ({OMEGA})")
        self.assertEqual((status, out), (1, "different\n"))
        self.assertRegex(err, r"^lamstar: at part 1, .* a with .* b with .*\n  a \.\.\.\n  b \.\.\.\n$")

    def test_eta_counts_only_when_it_is_asked_for(self):
        self.assertEqual(self.verdict("-e", "1", "-e", r"\x.x"), (1, "different\n"))
        self.assertEqual(self.verdict("-e", "1", "-e", r"\x.x", "--eta"), (0, "equal\n"))

    def test_a_limit_is_status_3_and_no_verdict(self):
        for limit in (["--max-steps", 1000], ["--timeout", 0.05]):
            self.assertFails(3, "no result after", "equal", "-e", OMEGA, "-e", OMEGA, *limit)
        self.assertFails(3, "--max-memory", "equal", "-e", r"(\u.u u u) (\u.u u u)", "-e", "a", "--max-memory=20M")

    def test_files_give_definitions_or_stand_for_missing_texts(self):
        definitions = self.file("a.bohm", "def double = \\n.2*n;; (double 3);;")
        six = self.file("b.bohm", "6")
        self.assertEqual(self.verdict(definitions, "-e", "(double 2)", "-e", "4"), (0, "equal\n"))
        self.assertEqual(self.verdict(definitions, six), (0, "equal\n"))
        self.assertEqual(self.verdict("--load", definitions, "-", "-e", "7", stdin="(double 3)"), (1, "different\n"))

    def test_neither_term_sees_the_lets_of_the_other(self):
        self.assertEqual(self.verdict("-e", "let x = a in x", "-e", "x"), (1, "different\n"))

    def test_what_cannot_be_compared_is_status_2(self):
        self.assertFails(2, "takes two terms", "equal", "-e", "a")
        self.assertFails(2, "takes two terms", "equal", "-e", "a", "-e", "a", "-e", "a")
        self.assertFails(2, "second -e:1:3: expected", "equal", "-e", "a", "-e", "(a")
        self.assertFails(2, "is no term", "equal", "--lang=regex", "-e", "a", "-e", "a")
        self.assertFails(2, "weak head normal form", "equal", "--engine=sam", "-e", "a", "-e", "a")

    def test_two_machines_share_their_threads(self):
        self.assertEqual(self.verdict("-e", "3 3", "-e", "27", "--units=2"), (0, "equal\n"))


unittest.main()
