"""No use of the package crashes the interpreter, and none keeps it from its other threads or from Ctrl-C."""
import copy
import gc
import inspect
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir

import lamstar
from lamstar import Action, Letter, Side, Word

OMEGA = r"((\u.u u) (\u.u u))"


class Signals(unittest.TestCase):
    def expect_ctrl_c_to_stop(self, call):
        """The signal comes from a Python thread, which can run only if the call has released the lock."""
        timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            call()
        timer.join()

    def test_ctrl_c_stops_a_run_on_each_engine(self):
        env = lamstar.Environment(timeout=100)
        for engine in ("auto", "lazy", "sharing", "stream", "net"):
            self.expect_ctrl_c_to_stop(lambda: env.normalise(OMEGA, engine=engine))
        self.expect_ctrl_c_to_stop(lambda: env.equal(OMEGA, "a"))
        self.assertEqual(int(env.normalise("2 2")), 4)

    def test_ctrl_c_stops_a_primitive_and_a_read(self):
        env = lamstar.Environment(lang="bohm")
        env.primitive(lambda n: time.sleep(n), "nap")
        self.expect_ctrl_c_to_stop(lambda: env.normalise("(nap 100)"))
        with tempfile.TemporaryDirectory() as folder:
            self.expect_ctrl_c_to_stop(lambda: next(lamstar.read(f"ipc://{folder}/socket", wait=100)))

    def test_a_handler_cannot_enter_an_object_that_is_in_use(self):
        env = lamstar.Environment()
        text = "let " + "d = a b c d e f g h;" * 200_000
        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, lambda *_: env.define("let e = a")))
        self.addCleanup(signal.setitimer, signal.ITIMER_REAL, 0)
        with self.assertRaisesRegex(lamstar.Error, "in the middle of another call"):
            for _ in range(20):
                signal.setitimer(signal.ITIMER_REAL, 0.03)
                env.define(text)
        self.assertEqual(str(env.normalise("2 a b")), "a (a b)")


class Lifetimes(unittest.TestCase):
    def test_an_object_keeps_all_that_it_needs(self):
        env = lamstar.Environment(lang="bohm")
        env.primitive(lambda n: n + 1, "next")
        term, builder, part = env.parse("(next 1)"), lamstar.Builder(env), env.normalise("[5]").root
        copies = [copy.copy(term), copy.deepcopy(term)]
        del env, term
        gc.collect()
        self.assertEqual([int(term.normalise()) for term in copies], [2, 2])
        self.assertEqual(int(builder.push(2).operator("next").finish().normalise()), 3)
        self.assertEqual(part.children[0].value, 5)

    def test_an_object_that_a_finaliser_revives_is_an_error(self):
        revived = []

        class Cycle:
            def __del__(self):
                revived.append(self.term)

        cycle = Cycle()
        cycle.term, cycle.itself = lamstar.parse("a"), cycle
        del cycle
        gc.collect()
        self.assertRaisesRegex(lamstar.Error, "has been freed", str, revived[0])

    def test_threads_share_an_environment_and_its_terms(self):
        env = lamstar.Environment(lang="bohm")
        env.primitive(lambda n: int(env.normalise(f"{n} * 2")), "double")
        shared = env.parse("double")

        def work(n):
            env.define(f"def d{n} = (double {n});;")
            return int(env.normalise(f"d{n}")) + int(shared(n).normalise())

        with ThreadPoolExecutor(8) as pool:
            self.assertEqual(list(pool.map(work, range(200))), [4 * n for n in range(200)])

    def test_the_interpreter_ends_while_a_run_goes_on(self):
        script = (f"import lamstar, threading, time; threading.Thread(target=lamstar.normalise, args=[{OMEGA!r}], daemon=True).start();"
                  "time.sleep(0.2)")
        self.assertEqual(subprocess.run([sys.executable, "-B", "-c", script], timeout=100).returncode, 0)


class Arguments(unittest.TestCase):
    def setUp(self):
        self.enterContext(chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_a_bad_primitive_is_a_fault(self):
        for result in (None, "1", 2**63, 1.5):
            env = lamstar.Environment(lang="bohm")
            env.primitive(lambda n: result, "bad")
            self.assertRaisesRegex(lamstar.Error, "bad: (Type|Overflow)Error", env.normalise, "(bad 1)")

    def test_any_call_with_any_arguments_returns_or_raises(self):
        source = random.Random(2)
        loop = []
        loop.append(loop)
        env = lamstar.Environment(max_steps=1000)
        terms = [lamstar.parse(r"\x.x a"), lamstar.normalise("9", max_size=3), lamstar.normalise(r"[\x.x+1]", lang="bohm"),
                 lamstar.parse("True", lang="fun")]
        objects = [env, lamstar.Builder(env), lamstar.Builder(), *terms, terms[0].root, Word("p"), Word([Letter(2**32 - 1, 7, 2**63)])]
        values = [None, 0, -1, 2**70, 1.5, "", "a", "add", "a\0", "\ud800", b"a", [], [1, [None]], loop, len, object(),
                  [lamstar.End(9)], list(lamstar.encode("a")), *objects]
        functions = [getattr(lamstar, name) for name in lamstar.__all__] + [str, repr, int, hash] + terms
        functions += [method for thing in objects for name, method in inspect.getmembers(thing, inspect.ismethod) if name[0] != "_"]
        returned = 0
        for _ in range(20000):
            try:
                source.choice(functions)(*source.choices(values, k=source.randrange(4)))
                returned += 1
            except (lamstar.Error, TypeError, ValueError, AttributeError, OverflowError):
                pass
        self.assertGreater(returned, 1000)

    def test_any_letters_are_written_or_refused(self):
        source = random.Random(3)
        written = 0
        for turn in range(1500):
            weight = Word(Letter(source.choice([0, 2, *range(2**32 - 256, 2**32 - 233)]), source.choice([0, 1, 30, 2**32 - 1]),
                                 source.choice([0, 1, 2**64 - 1])) for _ in range(source.randrange(1, 5)))
            items = [lamstar.Begin("value"), lamstar.Terminal(Side(0, "+")), Action(Side(0, "+"), Side(turn % 3, "+"), weight)]
            try:
                lamstar.write(f"jobs{turn}", items, text=bool(turn % 2))
                written += 1
                lamstar.reduce(f"jobs{turn}", f"results{turn}", max_steps=100)
                lamstar.decode(f"results{turn}")
            except lamstar.Error:
                pass
        self.assertGreater(written, 10)
