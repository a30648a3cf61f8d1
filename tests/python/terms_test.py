"""Terms, environments and primitives, from Python."""
import doctest
import inspect
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import lamstar
from lamstar import Kind

ROOT = Path(__file__).resolve().parents[2]
OMEGA = r"((\u.u u) (\u.u u))"


class Terms(unittest.TestCase):
    def test_the_fixed_names_work_as_they_are_given(self):
        nine = lamstar.normalise("2 3", engine="sharing")
        self.assertEqual((int(nine), str(nine)), (9, r"\x.\y." + "x (" * 8 + "x y" + ")" * 8))
        self.assertEqual(nine.stats["engine"], "sharing")
        self.assertIs(lamstar.equal("2 2", "4"), True)
        env = lamstar.Environment()
        env.define(r"let twice = \f x. f (f x)")
        self.assertEqual(int(env.normalise("twice twice")), 4)

    def test_options_are_keywords_and_last_for_one_call(self):
        env = lamstar.Environment(prelude=True, max_steps=5)
        self.assertEqual(str(env.normalise("times 2 3", max_steps=None, print="nat", timeout=30.5)), "6")
        self.assertRaisesRegex(lamstar.Limit, "after 5 steps", env.normalise, "times 2 3")
        self.assertEqual(int(lamstar.normalise("3 3", units=2, max_steps=1e9)), 27)
        self.assertRaisesRegex(lamstar.BadInput, "did you mean 'max-steps'", lamstar.normalise, "a", max_step=1)

    def test_each_failure_has_its_class(self):
        with self.assertRaises(lamstar.BadInput) as caught:
            lamstar.parse("(a b")
        self.assertRegex(str(caught.exception), "^<text>:1:5: expected")
        self.assertEqual(caught.exception.excerpt, "    1 | (a b\n      |     ^\n")
        with self.assertRaisesRegex(lamstar.Error, "division by zero") as caught:
            lamstar.normalise("1 div 0", lang="bohm")
        self.assertIs(type(caught.exception), lamstar.Error)
        self.assertRaises(lamstar.Limit, lamstar.equal, OMEGA, OMEGA, max_steps=100)
        self.assertRaisesRegex(lamstar.Error, "not a Church numeral", int, lamstar.parse("a"))

    def test_a_difference_is_shown(self):
        self.assertFalse(lamstar.equal("a " + OMEGA, "b " + OMEGA))
        self.assertIn("\n  a b\n  a c", lamstar.difference("a b", "a c"))
        self.assertEqual([lamstar.equal(r"\x.f x", "f", eta=eta) for eta in (False, True)], [False, True])

    def test_parts_can_be_inspected(self):
        root = lamstar.normalise(r"(\y.y) (\x.f x)").root
        head, argument = root.children[0].children
        self.assertEqual([part.kind for part in root.walk()], [Kind.LAMBDA, Kind.APPLY, Kind.FREE, Kind.BOUND])
        self.assertEqual((head.name, argument.binder, head.binder), ("f", root, None))

    def test_terms_are_equal_up_to_bound_names(self):
        self.assertEqual({lamstar.parse(r"\a b.a"), lamstar.normalise(r"(\k.k) \x y.x")}, {lamstar.parse(r"\u v.u")})
        self.assertNotEqual(lamstar.parse(r"\a b.a"), lamstar.parse(r"\a b.b"))
        self.assertNotEqual(*(lamstar.normalise(rf"\x.x+{n}", lang="bohm") for n in (1, 2)))

    def test_data_goes_in_and_comes_out(self):
        data = [1, [True, [], -2**63], 2**63 - 1]
        self.assertEqual(repr(lamstar.parse(r"\x.x")(data).normalise().to_python()), repr(data))
        self.assertEqual(int(lamstar.parse("2")("3").normalise()), 9)
        self.assertEqual(lamstar.normalise("type T = L | N(T, Bool); N(L, True)", lang="fun").to_python(),
                         ("N", [("L", []), ("True", [])]))

    def test_a_builder_sees_the_definitions(self):
        env = lamstar.Environment(lang="bohm")
        env["base"] = 40
        self.assertEqual(int(lamstar.Builder(env).name("base").push(2).operator("add").finish().normalise()), 42)
        self.assertEqual(lamstar.Builder().push("f x").function("x").finish(), lamstar.parse(r"\y.f y"))
        self.assertRaisesRegex(lamstar.BadInput, "lacks one of its parts", lamstar.Builder().apply().finish)

    def test_a_file_chooses_its_language(self):
        env = lamstar.Environment()
        env.load(ROOT / "examples/primes.bohm")
        self.assertEqual(env.normalise("[(prime 7 49), (prime 7 53)]").to_python(), [0, 1])

    def test_a_primitive_runs_on_every_engine_with_data(self):
        env = lamstar.Environment(lang="bohm")
        env.primitive(lambda flag, n: n % 2 == 0 if flag is True else 10 // n, name="mixed")
        for options in ({"engine": "lazy"}, {"engine": "sharing"}, {"engine": "stream"}, {"units": 2}):
            self.assertEqual(str(env.normalise("[(mixed true 4), (mixed 1 5), head([1, (mixed 0 0)])]", **options)), "[true,2,1]")
            self.assertRaisesRegex(lamstar.Error, "1:2: mixed: ZeroDivisionError", env.normalise, "(mixed 0 0)", **options)
        self.assertEqual(int(env.parse("mixed")(False, 2).normalise()), 5)

    def test_a_term_shows_as_a_picture_unless_it_is_large(self):
        self.assertRegex(lamstar.parse(r"\x.name x")._repr_svg_(), "(?s)<svg.*>λx<.*>name<.*</svg>")
        self.assertIn(">7<", lamstar.normalise("[7]", lang="bohm").svg())
        self.assertIsNone(lamstar.normalise("1000")._repr_svg_())

    def test_steps_come_one_by_one_and_outlive_their_term(self):
        self.assertEqual(list(lamstar.steps("f (I a)", prelude=True)), ["f (I a)", "f a"])
        self.assertEqual(list(lamstar.steps("f (I a)", prelude=True, order="name")), ["f (I a)"])
        endless = lamstar.parse(r"(\x.x x) (\y.y y)").steps()
        self.assertEqual([next(endless) for _ in range(2)][-1], r"(\y.y y) (\y.y y)")
        self.assertRaisesRegex(lamstar.Limit, "repeats", next, endless)
        self.assertRaises(lamstar.BadInput, lamstar.steps, "1 + 2", lang="bohm")


class Documentation(unittest.TestCase):
    def test_all_that_is_public_has_a_docstring(self):
        for name in lamstar.__all__:
            thing = getattr(lamstar, name)
            members = {key: value for key, value in vars(thing).items() if inspect.isfunction(value) and key[0] != "_"}
            for key, value in {name: thing, **members}.items():
                self.assertTrue(value.__doc__, key)

    def test_each_session_gives_what_is_shown(self):
        with tempfile.TemporaryDirectory() as folder:
            page = doctest.DocTestParser().get_doctest((ROOT / "docs/python.md").read_text().replace("```", "\n"),
                                                       {"folder": Path(folder)}, "python.md", None, 0)
            results = [doctest.DocTestRunner().run(page), doctest.testmod(lamstar), doctest.testmod(lamstar.environment)]
        self.assertTrue(all(attempted and not failed for failed, attempted in results), results)

    def test_the_examples_run(self):
        for name, last_line in (("collatz.py", "[6, 3, 10, 5, 16, 8, 4, 2, 1]"), ("conversion.py", "[0, 1, 4, 9, 16, 25]")):
            self.assertEqual(subprocess.check_output([sys.executable, "-B", ROOT / "examples" / name], text=True).splitlines()[-1],
                             last_line)
