"""λ-terms as people type them."""
import random
import unittest

from support import ROOT, Case, lamstar, scaled

EVEN_ODD = r"even = \n. n (\a b.a) odd{} odd = \n. n (\a b.b) even"
ONE = r"(\z s. s (\z s. z))"
IDENTITY, FALSE = "\\x.x", "\\x.\\y.y"

READ = {
    "a": [
        *(rf"(\x y {arrow} x) a b" for arrow in ("->", "→", "=>", "↦", "⇒")), r"(\x→\y.x) a b", r"(\x,y.x) a b",
        "(fun x => x) a", "(fn x y => x) a b", "(lambda x, y: x) a b", "(lambda x. x) a", "(𝜆x.x) a", r"(\x.x) a;",
        *(rf"I {mark} \x.x{end}" + "\nI a" for mark in ("=", ":=", "≡", "≝") for end in (";", "")),
        "I≡\\x.x\nI a", "I ≔ \\x.x;\nI a", "main = K a b\nK = \\x y.I x\nI = \\x.x\nmain", "K a b\nK x y = x",
        "K = \\x y.\n  x\nK\n  a\n  b", "  I = \\x.x\n  I a", "x = b\nx = a\nx", "let x = a\nlet y = x\nlet x = b\ny",
        "let k x y = x in k a b", "let\n  i = \\x -> x\n  j = i\nin j a", "i = let j = \\x.x in\n  j\ni a",
        "let i = \\x -> x\nlet j = i in j a", "# c\nlet i = \\x.x\n; j = i\nin j a",
        *(comment + "\n(\\x.x) a" for comment in ("# note", "// note", "{- a\nb -}", "/* ( */", "; note", ";; x = y",
                                                  "(* n *)", "#!/bin/lamstar")),
        "(\\x.x) # note\n  a\n; the end", r"(\x x) a", r"(\.0) a", r"(a, b) \x y.x", r"[a, b] (\h t.h) c",
        "let K x y = y\n  ; F x y = x\nin F a b", "x = a\n; x = b\nx", "def i = λx.x\ni a", "val i = fn x => x;\ni a",
        "fun i x = x\ni a", "val x y = x\nval a b", "letrec i = \\x.x\nand p q = p\nand (i a) b",
        "f = \\g.g\ng = \\f.f\nf g a"],
    IDENTITY: ["let id = \\x -> x\nlet k = \\x y -> x\nk id a", r"\.0", r"\𝜆.𝜆", r"\≝.≝", r"let rec = \x.x in rec",
               r"(\fun fn.fun) (\x -> x) a"],
    FALSE: [f"let rec {EVEN_ODD.format(';')} in even {ONE}", f"letrec {EVEN_ODD.format(' and')} in even {ONE}",
            EVEN_ODD.format("\n") + f"\neven {ONE}", f"let rec {EVEN_ODD.format(';')}\neven {ONE}", "[]",
            rf"(\k. let rec {EVEN_ODD.format(';')}; same = k in same even {ONE}) (\x.x)"],
    "\\x.g x": [r"(\f\z (f z)) g", r"(\f\z f z) g", r"(\f\z let y = z in f y) g"],
    "\\x.\\y.x (x y)": [r"\.\.1 (1 0)", r"(\.0) 2"],
    "a\nb": ["I = \\x.x\nI a\nI b", "x = a\nx\nx = b\nx"],
}

MISREAD = [
    ("(λxy.x) a b", "x b", "1:3", "--names letters"), ("(λx.xx)(λy.y)", "xx", "1:5", "--names letters"),
    ("SKK", "SKK", "1:1", "--names letters"), ("(λx.xy) z", "xy", "1:5", "--names letters"),
    ("λfx.f(fx)", "\\x.f x", "1:2", "--names letters"), ("λxy.xy", IDENTITY, "1:2", "--names letters"),
    ("(\\x.x) a\n(\\y.y) b", "a (\\x.x) b", "2:1", "--each-line"),
    ("λnfx.f(nfx)", "\\x.f x", "1:2", "--names letters"), ("[λx.x] a b", "a (\\x.x) b", "1:1", "round"),
    ("i ≔ a", "i ≔ a", "1:3", "'='"), ("((lambda (x) x) a)", "lambda x x a", "1:3", "\\x.x"),
    (r"if (\a b.a) then p else q", "then else q", "1:13", "free variables"),
    (f"let {EVEN_ODD.format(';')} in even {ONE}", r"odd (\x.\y.x)", "1:27", "let rec")]


class Notation(Case):
    def test_each_spelling_has_its_meaning_and_no_notice(self):
        for result, texts in READ.items():
            for text in texts:
                self.assertEqual(lamstar("run", "-e", text), (0, result + "\n", ""), text)

    def test_a_misread_term_keeps_its_result_and_gets_one_notice(self):
        for text, result, position, cure in MISREAD:
            status, out, err = lamstar("run", "--prelude", "-e", text)
            self.assertEqual((status, out, err.count("\n")), (0, result + "\n", 1), err)
            self.assertIn(f"-e:{position}: ", err)
            self.assertIn(cure, err)
        self.assertEqual(lamstar("run", "--each-line", stdin="\\x.xx xx\n" * 3)[2].count("\n"), 1)

    def test_ordinary_open_terms_get_no_notice(self):
        for text in (r"\x.cons x nil", r"\xs. f x xs", r"\n.nil", r"\c n. cons", "f\n  a\n  b", "(f\na)", "\\x.\nx",
                     r"\acc a. f acc a", r"\acc. f a", "f [a]", r"\x.[]",
                     r"\unused. g y", "let a = f in\ng\nb", "(let a = b in a) a", "x1 x' foo"):
            self.assertEqual(lamstar("run", "-e", text)[::2], (0, ""), text)

    def test_letters_are_names_unless_a_word_is_defined(self):
        for text, result in (("(λxy.x) a b", "a"), ("(λx.xx)(λy.y)", IDENTITY), ("SKK", IDENTITY), ("λx1x'.x'x1", "\\x.\\y.y x"),
                             ("fst (pair (ab) c)", "a b"), ("twice = λfx.f(fx)\ntwice gy", "g (g y)"),
                             ("let id = λx.x in id uv", "u v")):
            self.assertEqual(lamstar("run", "--prelude", "--names", "letters", "-e", text), (0, result + "\n", ""), text)

    def test_what_is_refused_says_why_and_where(self):
        for text, message in (
                (r"(\x:A.x) a", "1:4: types are not read"), (r"\(x : A -> B).x", "1:5: types are not read"),
                ("id :: a -> a", "1:4: types are not read"), (r"\.\.2", "1:5: this index is too large"),
                (r"\f x f (f x)", "expected a name, '\\' or '.'"), ("# c\n\\f x f", "2:4: 'x' is free"),
                ("# c\n(a", "2:3: expected a term or ')'"), ("a {- b", "1:3: this comment has no closing"),
                ("I = \\x.x", "definitions need a term"), ("# only", "expected a term"), ("[a, b", "expected a term, ',' or ']'"),
                ("I = \\x.x\nI ?", "2:3: "), ("f 0 = a\nf n = b\nf 1", "2:1: patterns"), ("k = g\n where g = a\nk", "2:2: 'where'"),
                ("k = g\n where\n  g = a\nk", "2:2: 'where'")):
            self.assertFails(2, message, "run", "-e", text)

    def test_definitions_in_any_notation_last(self):
        self.assertEqual(self.output("run", self.file("a.lam", EVEN_ODD.format("\n")), "-e", f"odd {ONE} y n"), "y\n")
        self.assertEqual(self.output("repl", stdin=f"let rec {EVEN_ODD.format(';')}\nK x y = x\n:names\n").split(),
                         ["odd", "even", "K"])

    def test_a_shuffled_ring_of_definitions_counts_round(self):
        chance = random.Random(1)
        for _ in range(scaled(10)):
            size, turns = chance.randint(1, 9), chance.randrange(20)
            lines = [f"m{i} = \\n. n r{i} step{i}" for i in range(size)] + [f"step{i} = m{(i + 1) % size}" for i in range(size)]
            chance.shuffle(lines)
            number = "(\\z s.s " * turns + "(\\z s.z)" + ")" * turns
            self.assertEqual(self.output("run", "-e", "\n".join([*lines, "m0 " + number])), f"r{turns % size}\n")

    def test_check_says_that_it_compares_no_two_terms(self):
        status, _, err = lamstar("check", "-e", r"\a b.a", "-e", r"\a b.b", "--units", 1)
        self.assertEqual((status, "apart" in err, "equal" in err), (0, True, True))

    def test_long_and_deep_loose_texts_are_read(self):
        size = 100000
        for text in ("\\x " * size + "(x)", "\\." * size + "0", "[" * size + "]" * size, "[" + "a," * size + "a]",
                     "".join(f"d{i} x = d{(i + 1) % 3000}\n" for i in range(3000)) + "d0", "let a = b\n" + "; /* c\n" * size + "in a",
                     "".join(f"d{i} = d{i + 1}\n" for i in range(size)) + "d0"):
            self.assertEqual(lamstar("run", "--engine", "lazy", "--max-size", 3, stdin=text)[::2], (0, ""))

    def test_what_is_printed_is_read_again(self):
        terms = ["2 3", "[1, (true, a), [0]]", r"\f.f (\x y.y f) z nil",
                 "upTo 3", r"\x.x " + "".join(f"\\v{i}." for i in range(30)) + "v29 x"]
        for term in terms:
            for form in ("term", "debruijn", "named"):
                printed = lamstar("run", "--prelude", "-e", term, "--print", form)[1]
                self.assertEqual(self.output("equal", "--prelude", "-e", term, "-e", printed), "equal\n", printed)
        self.assertEqual(self.output("run", ROOT / "examples/church.lam", "--names", "letters", "-e", "a"), "a\n")


unittest.main()
