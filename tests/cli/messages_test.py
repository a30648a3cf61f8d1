"""What a person sees on stderr: carets, suggestions, colour and the live line."""
import re
import unittest
from subprocess import DEVNULL

from support import OMEGA, PATIENCE, ROOT, Case, Terminal, lamstar


class Messages(Case):
    def test_an_error_shows_its_line_with_a_caret(self):
        earlier = self.file("a.bohm", "def f = \\x.\n1 div x;;")
        for arguments, stdin, shown in (
                (["run"], "a\n\tλx 漢.x ) b\nc", "    2 |  λx 漢.x ) b\n      |          ^\n"),
                (["run", "-e", "(a", "-e", "b"], "", "    1 | (a\n      |   ^\n"),
                (["run", "--each-line"], "a\nb )\nc", "    2 | b )\n      |   ^\n"),
                (["run", earlier, "-e", "(f 0)"], "", "    2 | 1 div x;;\n      |   ^\n"),
                (["run"], b"a \x1b[2J \xe9", "    1 | a \ufffd[2J \ufffd\n      |   ^\n"),
                (["run"], "a " * 500 + ") " + "b " * 500, f"    1 | ...{'a ' * 35}) {'b ' * 14}...\n      | {' ' * 73}^\n"),
                (["reduce"], "0+ <- 1+ p\n0+ <- 1+ z\n", "    2 | 0+ <- 1+ z\n      |          ^\n"),
                (["algebra", "p (q"], "", "    1 | p (q\n      |     ^\n")):
            self.assertEqual(lamstar(*arguments, "--", stdin=stdin, stdout=DEVNULL)[2].partition("\n")[2], shown)

    def test_a_line_that_may_be_the_wrong_one_is_not_shown(self):
        self.assertEqual(lamstar("run", "--lang=bohm", "-e", "def f = 1 div 0", "-e", "f + 1")[2],
                         "lamstar: -e:1:11: division by zero\n")

    def test_a_mistyped_word_gets_a_suggestion(self):
        for meant, *arguments in (
                ("reduce", "redcue"), ("--version", "--verison"), ("--max-steps", "run", "--max-step=3"),
                ("--engine", "run", "-engine"), ("sharing", "run", "--engine=Sharng"), ("bohm", "run", "--lang=bhom"),
                ("strip", "stream", "stirp"), ("count", "run", "--lang=bohm", "-e", "def count = 1;; cuont"),
                ("double", "run", "--lang=fun", "-e", "let double = True; doubel"),
                ("True", "run", "--lang=fun", "-e", "Ture"),
                ("factorial", "run", ROOT / "examples/church.lam", "-e", "factorail 3")):
            self.assertIn(f"; did you mean '{meant}'?", lamstar(*arguments)[2])
        self.assertNotIn("did you mean", lamstar("run", "--zebra")[2])

    def test_each_help_has_an_example(self):
        commands = re.findall(r"^  (\w+)  ", self.output("--help"), re.MULTILINE)
        self.assertEqual(len(commands), 14)
        for command in commands:
            self.assertRegex(self.output(command, "--help"), rf"\nExample:\n  .*lamstar {command}")
            self.assertEqual(self.output("help", command), self.output(command, "-h"))

    def test_colour_is_for_a_terminal_that_does_not_refuse_it(self):
        for environment, has_colour in (({}, True), ({"NO_COLOR": ""}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)):
            self.assertEqual("\033" in Terminal(self, "run", "-e", ")", **environment).expect(r"\^"), has_colour)

    def test_a_long_run_has_one_live_line_and_clears_it(self):
        encoded = self.file("omega", self.output("encode", "--text", "-e", OMEGA))
        runs = [(Terminal(self, *arguments, NO_COLOR="1"), queue) for queue, *arguments in (
            (r"\d+ pending, ", "run", "-e", OMEGA, "--engine=stream"), ("", "run", "-e", OMEGA),
            (r"\d+ pending, ", "reduce", encoded, "-o", "/dev/null"))]
        for terminal, queue in runs:
            line = rf"\r[\d.]+[kMG]? steps, [\d.]+[kMG]?/s, {queue}[\d.]+[kM]B\033\[K\r"
            self.assertNotIn("\n", terminal.expect(line) + terminal.expect(line))
            terminal.type("\x03")
            terminal.expect(r"\r\033\[Klamstar: interrupted")
            self.assertEqual(terminal.process.wait(PATIENCE), 130)
        self.assertEqual(lamstar("run", "-e", OMEGA, "--timeout=1.3")[2], "lamstar: -e:1: no result after 1.3 s; raise --timeout\n")


unittest.main()
