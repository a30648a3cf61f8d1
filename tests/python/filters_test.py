"""Programs that read and write, from Python."""
import itertools
import unittest

import lamstar

SUMS = r"(rec f = \t.\l.if isnil(l) then nil else [t + head(l) | (f t+head(l) tail(l))] 0)"


class Filters(unittest.TestCase):
    def test_an_item_is_taken_only_when_it_is_needed(self):
        for engine in ("lazy", "sharing", "stream", "auto"):
            numbers = itertools.count(1)
            sums = lamstar.filter(SUMS, numbers, lang="bohm", engine=engine)
            self.assertEqual((list(itertools.islice(sums, 4)), next(numbers)), ([1, 3, 6, 10], 5))

    def test_filters_chain(self):
        env = lamstar.Environment(lang="bohm")
        self.assertEqual(list(env.filter(SUMS, env.filter(env.parse(SUMS), [1, 0, 0, 0]))), [1, 2, 3, 4])

    def test_each_kind_has_its_python_type(self):
        self.assertEqual(list(lamstar.filter(r"\l.l", [0, 1, True], io="bits")), [0, 1, 1])
        self.assertEqual(bytes(lamstar.filter(r"\l.l", [b"a\0", "é", 255], io="bytes")), b"a\0\xc3\xa9\xff")
        self.assertEqual(list(lamstar.filter("fn l. l", ["a\n", b"", "b"], io="lines", lang="fun")), [b"a", b"", b"b"])

    def test_a_primitive_serves_a_filter(self):
        env = lamstar.Environment(lang="bohm")
        env.primitive(lambda number: -number, name="flip")
        self.assertEqual(list(env.filter(r"\l.[(flip head(l))]", [3])), [-3])

    def test_a_fault_comes_after_the_output_before_it(self):
        def failing():
            yield 1
            raise KeyError("mine")

        for items, program, error, message in (
                (failing(), SUMS, KeyError, "mine"), ([1, "a"], SUMS, TypeError, "integer"),
                ([1, 256], SUMS, lamstar.BadInput, "input item 2 is 256"),
                ([1, 2**63], SUMS, lamstar.BadInput, "64 bits"), ([], r"\l.[1, nil]", lamstar.Error, "output item 2 is a list"),
                ([], r"\l.[1 | (rec f = \n.(f n) 0)]", lamstar.Limit, "steps")):
            output = lamstar.filter(program, items, io="bytes" if items == [1, 256] else "numbers", lang="bohm", max_steps=100000)
            self.assertEqual(next(output), 1)
            self.assertRaisesRegex(error, message, next, output)

    def test_a_term_of_fun_shows_its_integers(self):
        cell = lamstar.normalise("type P = P(Int, Int); P(0, 1 - 2)", lang="fun").root
        self.assertEqual((cell.name, [field.value for field in cell.children]), ("P", [0, -1]))
