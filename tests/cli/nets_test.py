"""The inet, rho and fun languages: random programs against their oracles, files, and deep input."""
import random
import re
import resource
import unittest

import plain_fun
import plain_nets
from support import ROOT, SANITIZED, Case, lamstar, scaled, stats_of

MANY = 10**4 if SANITIZED else 10**5
EXAMPLES = ROOT / "examples"
NAT = "type N = Z | S(N);"


def small_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 19, 1 << 19))


def lines(texts):
    return "".join(text + "\n" for text in texts)


class Random(Case):
    def assertLines(self, programs, found, expected):
        for program, *results in zip(programs, found.splitlines(), expected, strict=True):
            self.assertEqual(*results, program)

    def test_nets_give_the_plain_result_in_as_many_interactions(self):
        source = random.Random(7)
        cases = [plain_nets.random_case(source) for _ in range(scaled(500))]
        self.assertFewSkipped(cases.count(None), len(cases), 3)
        programs, results, counts = zip(*filter(None, cases))
        self.assertGreater(sum(counts), 2 * len(cases))
        for options in (["--units", 1], ["--units", 2], ["--mode", "sync"], ["--native=on"], ["--native=on", "--units=2"]):
            _, out, err = lamstar("run", "--lang=inet", "--each-line", "--stats=json", *options, stdin=lines(programs))
            self.assertLines(programs, out, results)
            self.assertEqual(stats_of(err)["interactions"], sum(counts))

    def test_attributes_are_computed_as_python_does(self):
        source = random.Random(10)
        operators = {"+": int.__add__, "-": int.__sub__, "*": int.__mul__, "<": int.__lt__, "<=": int.__le__,
                     "==": int.__eq__, "!=": int.__ne__, "and": lambda a, b: bool(a and b), "or": lambda a, b: bool(a or b),
                     "/": lambda a, b: abs(a) // abs(b) * (-1 if a * b < 0 else 1),
                     "%": lambda a, b: abs(a) % abs(b) * (-1 if a < 0 else 1)}

        def expression(values, depth):
            if not depth or source.random() < 0.2:
                return source.choice([*values.items(), ("0", 0), ("3", 3), ("5000000000", 5000000000)])
            sign = source.choice(list(operators))
            (left, a), (right, b) = expression(values, depth - 1), expression(values, depth - 1)
            if (sign in "/%" and not b) or abs(operators[sign](a, b)) >= 2**62:
                return left, a
            return f"({left} {sign} {right})", int(operators[sign](a, b))

        programs, results = [], []
        for _ in range(scaled(300)):
            values = {f"v{i}": source.choice([0, 1, -1, 7, -9, 2**61]) for i in range(source.randrange(1, 14))}
            (condition, holds), *parts = [expression(values, 3) for _ in range(source.randrange(2, 8))]
            programs.append(f"f(r) >< V{len(values)}({', '.join('int ' + name for name in values)}) | {condition} => r ~ No | _ => "
                            f"r ~ [{', '.join(text for text, _ in parts)}]; "
                            f"f(r) ~ V{len(values)}({', '.join(map(str, values.values()))}); r")
            results.append("No" if holds else f"[{','.join(str(value) for _, value in parts)}]")
        for native in ("on", "off"):
            found = self.output("run", "--lang=inet", "--each-line", "--native", native, stdin=lines(programs))
            self.assertLines(programs, found, results)

    def test_and_and_or_stop_early(self):
        for guard, results in (("(n!=0) and (10/n>1)", "N\nY\nN\n"), ("(n==0) or (10/n>1)", "Y\nY\nN\n")):
            program = f"f(r)><(int n) | {guard} => r~Y | _ => r~N; f(a)~0; a; f(b)~2; b; f(c)~20; c;"
            for native in ("on", "off"):
                self.assertEqual(self.output("run", "--lang=inet", "-e", program, "--native", native), results)

    def test_a_reuse_annotation_may_have_spaces(self):
        self.assertEqual(self.output("run", "--lang=inet", "-e", "f(r)><S(x) => r~( *R )S(x); f(r)~S(Z); r;"), "S(Z)\n")

    def test_fun_programs_give_the_plain_result_every_way(self):
        source = random.Random(8)
        cases = [plain_fun.random_case(source) for _ in range(scaled(400))]
        programs, results = zip(*(case for case in cases if case[1]))
        failing = [program for program, result in cases if not result]
        run = ["run", "--lang=fun", "--each-line"]
        failures = lamstar(*run, "--engine=lazy", stdin=lines(failing))
        self.assertEqual(failures[2].count("no pattern of this case matches"), len(failing))
        self.assertGreater(len(failing), len(cases) // 80)
        for options in (["lazy"], ["sharing"], ["stream"], ["net"], ["net", "--units", 2], ["net", "--native=on"]):
            self.assertLines(programs, self.output(*run, "--engine", *options, stdin=lines(programs)), results)
            self.assertEqual(lamstar(*run, "--engine", *options, stdin=lines(failing)), failures)
        terms = self.output(*run, "--emit=rho", stdin=lines(programs))
        self.assertLines(programs, re.sub(r"[ ()]", "", self.output("run", "--lang=rho", "--each-line", stdin=terms)),
                         [re.sub("[(,)]", "", result) for result in results])

    def test_rho_reduces_lambda_terms_as_the_lazy_engine_does(self):
        source = random.Random(9)

        def term(scope, size):
            if size < 2:
                return source.choice(scope)
            if source.random() < 0.4:
                name = source.choice("xyz")
                return f"(\\{name}.{term([*scope, name, name], size - 1)})"
            left = source.randrange(1, size)
            return f"({term(scope, left)} {term(scope, size - left)})"

        terms = [term(["x"], source.randrange(3, 25)) for _ in range(scaled(1000))]
        _, _, err = lamstar("run", "--each-line", "--engine=lazy", "--max-steps=300", stdin=lines(terms))
        endless = set(map(int, re.findall(r":(\d+): no result", err)))
        self.assertFewSkipped(len(endless), len(terms), 3)
        terms = [text for line, text in enumerate(terms, 1) if line not in endless]
        forms = self.output("run", "--lang=rho", "--each-line", stdin=re.sub(r"\\(.)\.", r"\1 -> ", lines(terms)))
        nameless = ["run", "--each-line", "--print=debruijn"]
        self.assertLines(terms, self.output(*nameless, stdin=re.sub(r"(\w+) -> ", r"\\\1.", forms)),
                         self.output(*nameless, stdin=lines(terms)).splitlines())
        self.assertNotIn("sigma_v", lamstar("run", "--lang=rho", "--each-line", "--trace", stdin=forms)[2])


class Files(Case):
    def test_the_examples_run(self):
        leaf = "Black(S(Z),Nil,Nil)"
        for name, expected in (("addition.in", "S(Z)"), ("choices.rho", "<Left A, Same>"),
                               ("sieve.in", "[2,3,5,7,11,13,17,19,23,29,31,37,41,43,47]"),
                               ("parity.fun", "Cons(True,Cons(False,Cons(True,Nil)))"),
                               ("ackt.fun", f"Red(S(S(S(S(S(Z))))),{leaf},{leaf})")):
            self.assertEqual(self.output("run", EXAMPLES / name), expected + "\n")
            if not name.endswith(".rho"):
                self.assertEqual(self.output("run", EXAMPLES / name, "--engine=net", "--units=2"), expected + "\n")
                self.assertIn("All agree.", self.output("check", EXAMPLES / name, "--units=2", "--seeds=1"))

    def test_an_emitted_net_runs_by_itself(self):
        net = self.output("run", EXAMPLES / "ackt.fun", "--emit=inet")
        self.assertEqual(self.output("run", "--lang=inet", stdin=net),
                         self.output("run", EXAMPLES / "ackt.fun").replace("Nil", "[]"))

    def test_constructors_keep_their_names_through_a_pipeline(self):
        for form in ([], ["--text"]):
            chain = self.chain(["encode", EXAMPLES / "parity.fun", *form], ["reduce"], ["decode"])
            self.assertEqual(chain[-1].stdout.read(), b"Cons(True,Cons(False,Cons(True,Nil)))\n")

    def test_a_later_text_sees_the_earlier_ones(self):
        net = EXAMPLES / "addition.in"
        self.assertEqual(self.output("run", net, "-e", "add(b, a) ~ S(Z); b"), "S(Z)\nS(S(Z))\n")
        self.assertEqual(self.output("run", "--load", net, "--each-line", stdin="r << add(Z, Z); r\nr\n"),
                         "Z\n<NON-DEFINED>\n")
        user = self.file("user.in", 'use "rules.in"; f(r) ~ A; r')
        self.file("rules.in", "f(r) >< A => r ~ B;")
        self.assertEqual(self.output("run", user), "B\n")
        self.assertFails(2, "does a file load itself?", "run", self.file("self.in", 'use "self.in";'))
        self.assertEqual(self.output("run", "--load", EXAMPLES / "parity.fun", "-e", "type Nat = Z | S(Nat); odd S(Z)"),
                         "True\n")

    def test_what_cannot_be_done_is_said(self):
        self.assertFails(2, "no form as actions", "encode", EXAMPLES / "addition.in", "-o", self.folder / "out")
        self.assertFails(2, "--emit needs --lang fun", "run", "-e", "a", "--emit=rho")
        self.assertIn("All agree, on an error.", self.output("check", "--lang=inet", "-e", "A ~ B"))
        self.assertFails(2, "has no option '--emit'", "reduce", "--emit=rho")
        self.assertFails(2, "only one engine", "check", EXAMPLES / "choices.rho")
        self.assertFails(2, "--engine net runs only", "run", "--lang=bohm", "-e", "1", "--engine=net")

    def test_deep_programs_need_no_deep_stack(self):
        number = "S(" * MANY + "Z" + ")" * MANY
        spaced = "S (" * (MANY - 1) + "S Z" + ")" * (MANY - 1)
        lets = "let a0 = Z;" + "".join(f"let a{i + 1} = S(a{i});" for i in range(MANY))
        for language, engine, text, expected in (
                ("inet", "net", f"Dup(r, s) ~ {number}; r; free r s", number),
                ("inet", "net", f"r ~ {'1+(' * MANY}0{')' * MANY}; r", str(MANY)),
                ("inet", "net", f"f(r) >< (int n) {'| n < 0 => r ~ A' * MANY} | _ => r ~ B; f(r) ~ 1; r", "B"),
                ("rho", "rho", f"({number} -> x -> P x) ({number}) ({number})", f"P ({spaced})"),
                ("fun", "net", f"{NAT} {lets} a{MANY}", number),
                ("inet", "net", "".join(f"x{i} ~ 1; x{i};" for i in range(MANY)), "\n".join("1" * MANY)),
                ("fun", "lazy", "".join(f"let x{i} = True; x{i};" for i in range(MANY)), "\n".join(["True"] * MANY)),
                ("fun", "lazy", f"{NAT} (fn x. x) {number}", number),
                ("fun", "net", f"{NAT} case {number} of ({'S(' * 5000}x{')' * 5000} -> True)", "True")):
            if language == "rho":
                text = text.replace("S(", "S (")
            found = self.output("run", "--lang", language, "--engine", engine, stdin=text, preexec_fn=small_stack)
            self.assertTrue(found == expected + "\n", f"{text[:60]}: {found[:200]}")


unittest.main()
