"""What a student asks for: β-steps, named results, the table of costs, and traces."""
import collections
import random
import re
import unittest

from support import OMEGA, Case, Terminal, lamstar, scaled

# The reference. A term is a name, ("\\", name, body), or (function, argument).


def free_in(term):
    if isinstance(term, str):
        return {term}
    return free_in(term[2]) - {term[1]} if len(term) == 3 else free_in(term[0]) | free_in(term[1])


def is_lambda(term):
    return not isinstance(term, str) and len(term) == 3


def substitute(term, name, value):
    if name not in free_in(term):
        return term
    if isinstance(term, str):
        return value
    if not is_lambda(term):
        return substitute(term[0], name, value), substitute(term[1], name, value)
    fresh = term[1]
    while fresh in free_in(value) or (fresh != term[1] and fresh in free_in(term[2])):
        fresh += "_"
    return "\\", fresh, substitute(substitute(term[2], term[1], fresh), name, value)


def step(term, order):
    if isinstance(term, str):
        return None
    if is_lambda(term):
        body = step(term[2], order) if order in ("normal", "applicative") else None
        return body and ("\\", term[1], body)
    function, argument = term
    if not is_lambda(function) or order in ("applicative", "value"):
        if found := step(function, order):
            return found, argument
        if order != "name" and (found := step(argument, order)):
            return function, found
    return substitute(function[2], function[1], argument) if is_lambda(function) else None


def shown(term):
    if isinstance(term, str):
        return term
    return f"(\\{term[1]}.{shown(term[2])})" if is_lambda(term) else f"({shown(term[0])} {shown(term[1])})"


def parsed(text):
    tokens = re.findall(r"[\w']+|\S", text)[::-1]

    def term():
        parts = []
        while tokens and tokens[-1] != ")":
            token = tokens.pop()
            if token == "\\":
                token = ("\\", (tokens.pop(), tokens.pop())[0], term())
            elif token == "(":
                token = (term(), tokens.pop())[0]
            parts = [(parts[0], token)] if parts else [token]
        return parts[0]
    return term()


def nameless(term, bound=()):
    if isinstance(term, str):
        return bound.index(term) if term in bound else term
    return (nameless(term[2], (term[1], *bound)),) if is_lambda(term) else tuple(nameless(part, bound) for part in term)


def random_term(chance, size):
    if size < 2:
        return chance.choice("xyz")
    if chance.random() < 0.45:
        return "\\", chance.choice("xyz"), random_term(chance, size - 1)
    left = chance.randrange(1, size)
    return random_term(chance, left), random_term(chance, size - left)


def reduction(term, order):
    """None if it is long."""
    terms = [term]
    while term := step(term, order):
        terms.append(term)
        if len(terms) > 25 or len(shown(term)) > 1500:
            return None
    return terms


class Steps(Case):
    def steps(self, text, *options):
        return self.output("steps", "-e", text, *options).splitlines()

    def test_random_terms_take_the_steps_of_the_reference(self):
        chance, skipped, count = random.Random(19), 0, scaled(300)
        for order in ("normal", "applicative", "name", "value"):
            found = [reduction(random_term(chance, chance.randint(3, 22)), order) for _ in range(count)]
            skipped += found.count(None)
            text = "".join(shown(terms[0]) + "\n" for terms in found if terms)
            lines = self.output("steps", "--each-line", "--order", order, stdin=text).splitlines()
            self.assertEqual([nameless(parsed(line)) for line in lines],
                             [nameless(term) for terms in found if terms for term in terms])
        print(f"skipped {skipped} of {4 * count}: the reference takes long")
        self.assertLess(skipped, count / 5)

    def test_by_need_reaches_the_same_head_in_no_more_steps_and_the_table_counts_alike(self):
        chance = random.Random(20)
        terms = (((("\\", "x", ("x", random_term(chance, 6))), random_term(chance, 12))) for _ in range(10**6))
        for _, term in zip(range(scaled(25)), (term for term in terms if reduction(term, "normal"))):
            lines = self.steps(shown(term), "--order", "need")
            self.assertLessEqual(len(lines), len(reduction(term, "name")))
            self.assertIsNone(step(parsed(lines[-1]), "name"))
            self.assertEqual({nameless(reduction(parsed(line), "normal")[-1]) for line in lines},
                             {nameless(reduction(term, "normal")[-1])})
            table = self.output("check", "--costs", "-e", shown(term), "--max-steps", 10000)
            self.assertRegex(table, rf"by name +{len(reduction(term, 'normal')) - 1} ")

    def test_by_need_all_copies_move_together(self):
        self.assertEqual(self.steps(r"(\x.x x) ((\i.i) (\j.j))", "--order", "need")[1:],
                         [r"(\i.i) (\j.j) ((\i.i) (\j.j))", r"(\j.j) (\j.j)", r"\j.j"])
        self.assertEqual(self.steps(r"let I = \i.i; b = I (I I); a = b I in a b", "--order", "need"),
                         ["a b", "I I I (I I)", "I I I", "I I", "I"])

    def test_names_stay_unless_they_would_capture(self):
        self.assertEqual(self.steps(r"(\left right.left right) right")[1], r"\right'.right right'")
        self.assertEqual(self.steps(r"(\f x x.f x) (\x.x)")[1], r"\x.\x.(\x.x) x")
        self.assertEqual(self.steps(r"(\x K.x K) K", "--prelude")[1], r"\K'.K K'")
        self.assertEqual(self.steps(r"let a = \x.x; b = a; a = \y.y y in (\k.b k a) c")[2], "c a")

    def test_a_hidden_definition_is_not_taken_for_the_later_one(self):
        self.assertEqual(self.steps("false = \\a b.a\nnot true", "--prelude")[-1], "false'")

    def test_each_member_of_a_group_unfolds_to_its_own_value(self):
        for size in range(2, 8):
            ring = "".join(f"m{i} k = k r{i} m{(i + 1) % size}\n" for i in range(size))
            self.assertEqual(self.steps(ring + "".join(f"m{i} c\n" for i in range(size)))[1::2],
                             [f"c r{i} m{(i + 1) % size}" for i in range(size)])

    def test_a_definition_unfolds_only_when_it_must(self):
        self.assertEqual(self.steps("not false", "--prelude"), ["not false", "false false true", r"(\b.b) true", "true"])
        self.assertEqual(self.steps("f true 3 (K a omega)", "--prelude")[1:], [r"f true 3 ((\y.a) omega)", "f true 3 a"])
        self.assertEqual(self.steps("let s = cons a s in s"), ["s"])
        self.assertEqual(self.steps("even = \\n.n t odd\nodd = \\n.n f even\neven one"), ["even one", "one t odd"])
        self.assertEqual(self.steps("even = \\n.n t odd\nodd = \\n.n f even\nodd one"), ["odd one", "one f even"])
        last = self.steps(r"let fact = \n. isZero n 1 (times n (fact (pred n))) in fact 2", "--prelude")[-1]
        self.assertEqual(self.output("run", "-e", last, "--print", "nat"), "2\n")

    def test_it_stops_and_says_why(self):
        for text, options, lines, reason in (
                (OMEGA, [], 2, "line 1 repeats"), ("K a omega", ["--order", "value"], 4, "line 3 repeats"),
                ("Y f", ["--max-steps", 3], 4, "--max-steps"), ("9 9", ["--max-size", 100], 2, "--max-size"),
                ("let s = f s (I a) in s", [], 1, "unfolds for ever"), ("a = b\nb = a\na", [], 1, "unfolds for ever")):
            status, out, err = lamstar("steps", "--prelude", "-e", text, *options)
            self.assertEqual((status, reason in err), (3, True), err)
            self.assertEqual(out.count("\n"), lines, out)
        self.assertFails(2, "pure", "steps", "--lang", "bohm", "-e", "1 + 2")
        self.assertFails(2, "'steps'", "run", "--order", "normal", "-e", "a")

    def test_a_terminal_marks_the_redex(self):
        Terminal(self, "steps", "-e", r"f ((\x.x) a) b").expect(r"f \(\033\[1;4m\(\\x.x\) a\033\[0m\) b\r\nf a b\r\n")

    def test_the_prompt_has_them(self):
        self.assertEqual(self.output("repl", stdin="I = \\x.x\n:steps f (I a)\n:set order name\n:steps f (I a)\nI b\n"),
                         "f (I a)\nf a\nf (I a)\nb\n")


class Named(Case):
    def test_results_fold_back(self):
        for text, result, notice in (
                ("times 2 3", "6", ""), ("minus 2 2", "0", "nil and false"), ("isZero 2", "false", "0"), ("not false", "true", "K"),
                ("pair 1 (upTo 3)", "(1,[1,2,3])", ""), ("map pred (upTo 2)", "[0,1]", "false"), ("S K K", "I", "1, but only up to η"),
                (r"\f.f (\g.g f) plus", r"\x.x (\y.y x) plus", "append"), (r"\c n.c (c a n) n", r"\x.\y.x (x a y) y", ""),
                (r"\a b c.K a b c", r"\x.\y.\z.x z", "true, but only up to η"), (r"let x = \a.a a a in \b.b b x b", r"\y.y y x y", ""),
                (r"let 2 = a b in succ 1", r"\x.\y.x (x y)", "")):
            status, out, err = lamstar("run", "--prelude", "--print", "named", "-e", text)
            self.assertEqual((status, out, notice in err, err.count("\n")), (0, result + "\n", True, bool(notice)), (text, err))

    def test_decode_folds_what_needs_no_definition(self):
        self.assertEqual(self.pipeline(["encode", "-e", r"[2 2, \a b.a]"], ["reduce"], ["decode", "--print", "named"]), "[4,true]\n")

    def test_eta_is_named_where_it_matters(self):
        self.assertFails(1, "it is 1 only up to η", "run", "-e", "0 2", "--print", "nat")
        self.assertFails(1, "it is 2 only up to η", "run", "-e", r"\f x y.f (\z.f x z) y", "--print", "nat")
        self.assertNotIn("η", lamstar("run", "-e", r"\x.x x", "--print", "nat")[2])
        self.assertIn("--eta", lamstar("equal", "-e", "0 2", "-e", "1")[2])


class Counts(Case):
    def test_the_table_tells_the_orders_apart(self):
        def betas(text):
            table = self.output("check", "--costs", "-e", text, "--max-steps", 10**5)
            return re.findall(r"^(?:by \w+|optimal) +(\d+) +\S+ +(\w+)", table, re.M)
        self.assertEqual([int(count) for count, _ in betas(r"(\x.x x) ((\i.i) (\j.j))")], [4, 3, 3, 3])
        self.assertEqual([int(count) for count, _ in betas(r"(\f.g (f a) (f b)) (\x.(\i.i) x)")], [5, 5, 5, 4])
        self.assertEqual([word for _, word in betas(rf"(\x.a) ({OMEGA})")], ["same", "limit", "same", "same"])

    def test_a_trace_has_a_line_for_each_counted_rule(self):
        transitions = {"b": "b_transitions", "s": "s_transitions", "o": "o_transitions"}
        sharing = {"beta": "beta_steps", **{rule: rule + "s" for rule in (
            "operation", "duplication", "crossing", "commutation", "annihilation", "absorption")}}
        term = ["-e", r"2 2 (\x.x) (\y.y)"]
        for options, names in (
                (["--engine", "sam", *term], transitions),
                *((["--order", order, *term], transitions) for order in ("need", "value", "name")),
                (["--engine", "sharing", "--levels", "off", "-e", "2 2 2"], sharing),
                (["--engine", "sharing", "--lang", "bohm", "-e", r"(\f.(f (f 1)) \x.x * (2 + 3))"], sharing),
                *(([*more, "--engine", "net"], {"interaction": "interactions"}) for more in (
                    term, ["--lang", "inet", "-e", "Dup(a, b) ~ 7, Add(r, a) ~ b, Eraser ~ 1; r;", "--units", 2]))):
            status, out, err = lamstar("run", *options, "--trace", "--stats")
            self.assertEqual((status, out), lamstar("run", *options)[:2])
            lines = collections.Counter(line.split()[0] for line in err.splitlines())
            stats = dict(re.findall(r"^(\w+): (\d+)$", err, re.M))
            self.assertEqual({rule: lines[rule] for rule in names}, {rule: int(stats[name]) for rule, name in names.items()}, options)
            self.assertTrue(any(lines[rule] for rule in names))
        self.assertIn("HC ", lamstar("run", *term, "--trace")[2])


unittest.main()
