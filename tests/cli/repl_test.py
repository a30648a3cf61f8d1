"""The prompt, from a pipe and on a terminal, and the preludes."""
import termios
import unittest
from pathlib import Path

from support import OMEGA, PATIENCE, ROOT, Case, Terminal, lamstar


class Piped(Case):
    def talk(self, *lines, options=()):
        return lamstar("repl", *options, stdin="\n".join(lines))

    def test_definitions_last_in_each_language(self):
        self.assertEqual(self.talk(
            r"let k = \a b.a", "k x y", ":lang bohm", "def n = 6", "n * 7", ":lang pelcr", r"#def i = \x.x", "(i)i",
            ":lang fun", "type N = Z | S(N)", "let two = S(S(Z))", "S(two)", ":lang inet", "f(r) >< A => r ~ B;", "f(r) ~ A",
            "r", ":lang regex", ":set words 2", "ab*", ":lang lambda", "k z z", ":names", ":quit", "k never read"),
            (0, "x\n42\n\\x.x\nS(S(S(Z)))\nB\na\nab\nz\nk\n", ""))

    def test_an_entry_goes_on_while_it_is_unfinished(self):
        self.assertEqual(self.talk(r"(\x.", "x", "x) a", ":{", "let a = b", "", "in a", ":}", ":lang bohm", "{ a", "} 1 +", "2"),
                         (0, "a a\nb\n3\n", ""))

    def test_errors_lose_no_definition_and_give_the_status(self):
        status, out, err = self.talk("let a = b", "(a", "", "a)", ":load absent", ":engine lazzy", ":lod x", ":load", "a", "(")
        self.assertEqual((status, out), (2, "b\n"))
        for message in ("<entry 2>:1:3: expected", "<entry 3>:1:2:", "cannot open absent", "did you mean 'lazy'?",
                        "did you mean ':load'?", "expected :load FILE", "<entry 5>:1:2:"):
            self.assertIn(message, err)

    def test_a_file_brings_its_language_and_statistics_are_of_one_entry(self):
        path = self.file("a b.bohm", "def n = 4;;")
        status, out, err = self.talk(f":load {path}", ":engine sharing", ":stats on", "n + 1", "n + 2", ":stats", "n",
                                     options=[ROOT / "examples/church.lam", "-e", "succ 0"])
        self.assertEqual((status, out), (0, "\\x.\\y.x y\n5\n6\n4\n"))
        self.assertEqual((err.count("engine: sharing\njobs: 1\n"), err.count("seconds")), (2, 2))

    def test_no_failure_leaves_the_prompt_stuck(self):
        for lines, expected in (
                ([":lang bohm", "def x = 1", ":load absent.lam", "x"], "1\n"),
                ([":set max-memory 1K", "a", ":unset max-memory", "b"], "b\n"),
                ([":set order name", ":set seed 1", "a", ":unset order", "b", ":engine lazy", "c", ":unset seed", "d"], "b\nd\n"),
                ([":set each-line", "(a", "b)"], "a b\n"),
                ([":lang inet", "f(r) >< (int n) => r ~ 6 / n; f(a) ~ 0", "f(b) ~ 2", "b"], "3\n")):
            status, out, _ = self.talk(*lines)
            self.assertEqual((status > 0, out), (True, expected))
        self.assertEqual(self.talk(":set trace on", "a", ":unset trace", "b")[2].count("INIT"), 1)

    def test_the_preludes_compute(self):
        terms = {"minus (power 2 5) (plus 3 4)": 25, "if (equal 3 (pred 4)) 1 0": 1, "if (and true (not (or false true))) 1 0": 0,
                 "sum (map succ (upTo 4))": 14, "product (filter (atMost 3) (upTo 5))": 60, "snd (pair omega 2)": 2,
                 "head (tail (reverse (append (upTo 2) (upTo 5))))": 4, "length (cons omega nil)": 1, "isNil nil 1 0": 1,
                 "S K K (B succ (W times) (C K 0 3))": 10, r"Y (\f n.isZero n 0 (plus n (f (pred n)))) 4": 10}
        self.assertEqual(self.output("run", "--prelude", "--print=nat", "--each-line", stdin="\n".join(terms)).split(),
                         list(map(str, terms.values())))
        self.assertEqual(self.output("run", "--prelude", "--lang=bohm", "-e", r"""
            (reverse (append (upTo 2) (map (compose I \x.x * x) (take 2 (filter (\x.x mod 2 == 1) (from 2))))));;
            [(sum (upTo 4)), (product (upTo 4)), (length nil), (count (church 7)), (S K K 1), (flip K 1 2)]"""),
            "[25,9,2,1]\n[10,24,0,7,1,2]\n")


class OnATerminal(Case):
    def enter(self, terminal, keys, answer):
        """Keys that came before libedit had the terminal would be the kernel's to read."""
        terminal.expect("> ")
        self.wait_until(lambda: not termios.tcgetattr(terminal.master)[3] & termios.ICANON)
        terminal.type(keys)
        terminal.expect(answer)

    def test_ctrl_c_stops_an_evaluation_or_drops_a_line_and_keeps_the_definitions(self):
        terminal = Terminal(self, "repl")
        self.enter(terminal, "let same = λx.x\n", "\n")
        self.enter(terminal, OMEGA + "\n", "steps")
        terminal.type("\x03")
        terminal.expect("interrupted")
        self.enter(terminal, "(same\n", r"\.\.\.")
        self.enter(terminal, "oops", "oops")
        self.wait_until(lambda: ") S " in Path(f"/proc/{terminal.process.pid}/stat").read_text())
        terminal.type("\x03")
        terminal.expect("lambda")
        self.enter(terminal, "same well\n", "\nwell")
        self.enter(terminal, "\x04", "\n")
        self.assertEqual(terminal.process.wait(PATIENCE), 0)

    def test_a_file_that_is_no_history_is_left_alone(self):
        notes = self.file("notes", "mine\n")
        terminal = Terminal(self, "repl", LAMSTAR_HISTORY=str(notes))
        self.enter(terminal, "(a)\n", "\na")
        self.enter(terminal, "\x04", "\n")
        self.assertEqual((terminal.process.wait(PATIENCE), notes.read_text()), (0, "mine\n"))

    def test_tab_completes_and_history_lasts(self):
        self.file("numbers.bohm", "def answer = 42;;")
        terminal = Terminal(self, "repl", "--prelude", "--print=nat")
        self.enter(terminal, "leng\t(upT\t3)\n", "\n3")
        self.enter(terminal, "is\t", "isZero isNil")
        terminal.expect("> is")
        terminal.type("\x15:se\tprint term\n")
        terminal.expect("\n")
        self.enter(terminal, ":loa\tnum\t\n", "\nbohm")
        self.enter(terminal, "1+ans\t\n", "\n43")
        self.enter(terminal, "\x04", "\n")
        terminal.process.wait(PATIENCE)
        self.enter(Terminal(self, "repl", "numbers.bohm"), "\033[A\n", "\n43")


unittest.main()
