"""Terms that nest very deep. A recursive walk would overflow, and a quadratic one never end."""
import resource
import unittest

from support import SANITIZED, Case

MILLION = 10**5 if SANITIZED else 10**6
MANY = 10**4 if SANITIZED else 10**5


def small_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 19, 1 << 19))


class Deep(Case):
    def check(self, text, expected, is_normal=True):
        for engine in ("stream", "lazy", "sharing", "auto", "net", "sam", "token")[:7 if is_normal else 5]:
            found = self.output("run", "--engine", engine, "--print", "debruijn", stdin=text,
                                preexec_fn=small_stack)
            self.assertTrue(found == expected + "\n", f"{engine}: {found[:200]}")

    def test_a_million_parentheses(self):
        self.check("(" * MILLION + "a" + ")" * MILLION, "a")

    def test_a_million_lambdas(self):
        self.check("\\a." + "\\b." * MILLION + "a", "\\." * (MILLION + 1) + str(MILLION))

    def test_a_million_nested_arguments(self):
        self.check("\\f x." + "f (" * MILLION + "f x" + ")" * MILLION,
                   "\\.\\." + "1 (" * MILLION + "1 0" + ")" * MILLION)

    def test_a_long_application(self):
        text = " ".join(f"a{i}" for i in range(MANY))
        self.check(text, text)

    def test_lambdas_in_nested_arguments(self):
        self.check("\\a.a (" * MANY + "\\a.a" + ")" * MANY, "\\.0 (" * MANY + "\\.0" + ")" * MANY)

    def test_nesting_in_a_first_argument(self):
        text = "f (" * MANY + "g x" + ") a" * MANY
        self.check(text, text)

    def test_a_chain_of_definitions(self):
        chain = "".join(f"a{i + 1} = a{i}; " for i in range(MANY))
        self.check(f"let {chain} in a{MANY}", "a0")

    def test_a_function_shared_many_times(self):
        self.check(f"{MANY} (\\y.f y) x", "f (" * (MANY - 1) + "f x" + ")" * (MANY - 1),
                   is_normal=False)


unittest.main()
