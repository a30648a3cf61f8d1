"""Programs that read and write, results as arguments, binary λ-calculus, and scanning."""
import itertools
import random
import re
import subprocess
import unittest

from support import BUILD, LAMSTAR, OMEGA, PATIENCE, ROOT, Case, Terminal, lamstar, scaled, some_of, stats_of

SUMS, GUESS, EVENS = (ROOT / f"examples/{name}.bohm" for name in ("sums", "guess", "evens"))
LOWERCASE, UNIQ = ROOT / "examples/lowercase.lam", ROOT / "examples/uniq.fun"
ENGINES = ("lazy", "sharing", "stream", "auto")
REVERSE = {
    "lambda": r"let go = \a l. l (\h t _. go (\z. z h a) t) a in go (\x y. y)",
    "bohm": r"(rec go = \a.\l.if isnil(l) then a else (go [head(l) | a] tail(l)) nil)",
    "fun": "letrec go = fn a l. case l of (Nil -> a, Cons(h, t) -> go Cons(h, a) t) in go Nil"}


def lines(numbers):
    return "".join(f"{number}\n" for number in numbers)


def raw(*arguments, stdin=b""):
    return subprocess.run([LAMSTAR, *map(str, arguments)], input=stdin, capture_output=True, timeout=PATIENCE, check=True).stdout


def packed(bits):
    bits += "0" * (-len(bits) % 8)
    return int("1" + bits, 2).to_bytes(len(bits) // 8 + 1, "big")[1:]


class Running(Case):
    def test_each_language_reads_and_writes_each_kind_on_each_engine(self):
        samples = {"bits": (b"0 01\n1 1", b"11100"), "bytes": (b"\0a\r\n\xff", b"\xff\n\ra\0"),
                   "numbers": (b" 3\t0\r\n12", b"12\n0\n3\n"), "lines": (b"ab\n\n\xe9\r\nlast", b"last\n\xe9\r\n\nab\n")}
        for language, kind, engine in itertools.product(REVERSE, samples, ENGINES):
            with self.subTest(language=language, kind=kind, engine=engine):
                options = ["run", "--lang", language, "-e", REVERSE[language], "--io", kind, "--engine", engine]
                self.assertEqual(raw(*options, stdin=samples[kind][0]), samples[kind][1])
                self.assertEqual(raw(*options), b"")

    def test_the_examples_give_what_python_does(self):
        text = "".join(map(chr, range(32, 127)))
        for engine in ENGINES:
            self.assertEqual(self.output("run", LOWERCASE, "--io=bytes", "--engine", engine, stdin=text[28:64]), text[28:64].lower())
            self.assertEqual(self.output("run", UNIQ, "--io=lines", "--engine", engine, stdin="a\na\nab\n\n\na\n"), "a\nab\n\na\n")
        self.assertEqual(subprocess.check_output([BUILD / "examples/squares"], text=True),
                         "1\n3\n5\n7\n9\nafter 6 squares\n")

    def test_numbers_have_64_bits_and_come_from_a_file(self):
        numbers = lines([-2**63, 2**63 - 1, -1, 2**62])
        for engine in ENGINES:
            self.assertEqual(self.output("run", "--lang=bohm", "-e", r"\l.l", "--io=numbers", "--engine", engine,
                                         "--input", self.file("numbers", numbers)), numbers)

    def test_a_dialogue_has_each_answer_before_the_next_question(self):
        runs = [[["run", GUESS, "--io=numbers", "--engine", engine]] for engine in ENGINES]
        runs += [[["encode", GUESS, "--io=numbers"], ["reduce", "--units", units], ["decode"]] for units in "12"]
        for commands in runs:
            stages = self.chain(*commands)
            for guess, answer in ((50, 1), (75, -1), (62, 1), (68, 0)):
                self.assertEqual(stages[-1].stdout.readline(), f"{guess}\n".encode())
                self.send(stages[0], f"{answer}\n")
            self.assertEqual((stages[-1].stdout.read(), self.ending(stages[-1])), (b"", (0, "")))

    def test_a_dialogue_works_at_a_terminal(self):
        terminal = Terminal(self, "run", GUESS, "--io=numbers")
        terminal.expect("50")
        terminal.type("-1\n")
        terminal.expect("25")
        terminal.type("0\n")
        self.assertEqual(terminal.process.wait(PATIENCE), 0)

    def test_endless_input_ends_with_the_reader_or_with_the_output(self):
        for engine in ENGINES:
            source = self.enterContext(subprocess.Popen(["yes", "2"], stdout=subprocess.PIPE))
            self.addCleanup(source.kill)
            process = self.start("run", SUMS, "--io=numbers", "--engine", engine, stdin=source.stdout)
            self.assertEqual(process.stdout.read(6), b"2\n4\n6\n")
            process.stdout.close()
            self.assertEqual(self.ending(process), (141, ""))
        for engine in ENGINES:
            unread = self.start("run", "--lang=bohm", "-e", r"\l.[7]", "--io=numbers", "--engine", engine)
            self.assertEqual((unread.stdout.read(), self.ending(unread)), (b"7\n", (0, "")))

    def test_the_winner_of_a_race_may_change_and_no_item_is_lost_or_repeated(self):
        """Only sharing gets past a 0, and it falls behind on the rest."""
        text = (ROOT / "bench/programs/tower.bohm").read_text() + r"""
            rec f = \l.if isnil(l) then nil else [if head(l) == 0 then (ten two two I I 0) else head(l) | (f tail(l))]"""
        text = r"def ten = \f.\x.(f (f (f (f (f (f (f (f (f (f x))))))))));;" + text
        numbers = lines([5, 0, *range(1, 150000), 0, 7])
        self.assertEqual(self.output("run", "--lang=bohm", "-e", text, "--io=numbers", stdin=numbers), numbers)

    def test_a_long_input_is_not_kept(self):
        held = r"\l.if (rec all = \l.if isnil(l) then true else if head(l) > 0 then (all tail(l)) else false l) then [1] else [0]"
        for engine, count in (("lazy", 400000), ("sharing", 200000), ("stream", 100000)):
            options = ["run", "--io=numbers", "--engine", engine, "--max-memory=6M"]
            self.assertEqual(self.output(*options, SUMS, stdin="1\n" * count)[-7:], f"{count}\n")
            self.assertEqual(self.output(*options, "--lang=bohm", "-e", held, stdin="1\n" * count), "1\n")
        self.assertEqual(self.output("run", LOWERCASE, "--io=bytes", "--engine=lazy", "--max-memory=6M", stdin="AZ" * 50000), "az" * 50000)


class Faults(Case):
    def expect(self, arguments, stdin, status, out, message):
        for engine in ENGINES:
            found = lamstar("run", *arguments, "--engine", engine, stdin=stdin)
            self.assertEqual(found[:2], (status, out), found)
            self.assertIn(message, found[2])
        jobs = lamstar("encode", "--text", *arguments, stdin=stdin)[1]
        found = lamstar("decode", stdin=self.output("reduce", "--text", stdin=jobs))
        self.assertEqual(found[:2], (status, out), found)
        self.assertIn(message, found[2])

    def test_a_bad_input_item_has_its_position(self):
        for text, message in (("1\n2 x3", "2:3: expected a digit, found 'x'"), ("1 2 - 4", "1:5: expected a number"),
                              ("1 2 9223372036854775808", "1:5: this number does not fit"), (b"1 2 \xe9", "1:5: the byte 0xE9"),
                              ("1 2 3.5", "1:6: expected a digit")):
            self.expect([SUMS, "--io=numbers"], text, 2, "1\n3\n", "<stdin>:" + message)
        self.expect(["-e", r"\l.l", "--io=bits"], "01\n12", 2, "011", "<stdin>:2:2: expected 0 or 1, found '2'")
        self.expect(["-e", r"\l.l", "--io=numbers"], "1 -1", 2, "1\n", "<stdin>:1:3: a Church numeral cannot be negative")

    def test_a_bad_item_that_is_never_needed_is_no_fault(self):
        self.assertEqual(self.output("run", "--lang=bohm", "-e", r"\l.[head(l)]", "--io=numbers", stdin="4 x"), "4\n")

    def test_a_bad_output_item_has_its_number_and_what_it_is(self):
        for kind, value, out, message in (
                ("bytes", "[65, 256]", "A", "output item 2 is 256, not a byte"),
                ("bits", "[1, true]", "1", "output item 2 is true, not a bit"),
                ("numbers", r"[1, 2, \x.x]", "1\n2\n", "output item 3 is a function, not a number"),
                ("numbers", "[[1]]", "", "output item 1 is a list, not a number"),
                ("numbers", "[1 | 2]", "1\n", "the output after item 1 is 2, not a list"),
                ("lines", "[[65], [66, -1]]", "A\nB", "output item 2 has -1, not a byte"),
                ("lines", "[7]", "", "output item 1 is 7, not a list of bytes"),
                ("numbers", "[1, 1 div 0]", "1\n", "division by zero")):
            self.expect(["--lang=bohm", "-e", rf"\l.{value}", "--io", kind], "", 1, out, message)
        for kind, item, message in (("bits", r"\x.x x", r"\x.x x, not a bit"), ("numbers", r"\f x.x f", r"\x.\y.y x, not a number"),
                                    ("bytes", "pair true false", r"\x.x (\y.\z.y) (\y.\z.z), not a byte")):
            self.expect(["--prelude", "-e", rf"\l.pair ({item}) false", "--io", kind], "", 1, "", "output item 1 is " + message)

    def test_an_item_with_no_normal_form_is_shown_in_part(self):
        status, _, err = lamstar("run", "-e", rf"\l z.z (\x.x ({OMEGA})) l", "--io=bits", "--engine=lazy")
        self.assertEqual(status, 1)
        self.assertIn(r"output item 1 is \x.x ..., not a bit", err)

    def test_what_cannot_read_is_refused(self):
        for message, arguments in (
                ("free variable 'y'", ["-e", r"\l.y"]), ("is a term", ["--lang=regex", "-e", "a"]),
                ("--io is for --engine", ["-e", r"\l.l", "--engine=token"]), ("cannot be both", []),
                ("takes a List Int", ["--lang=fun", "-e", "fn b. case b of (True -> Nil)"]),
                ("gives a List Int", ["--lang=fun", "-e", "fn l. Cons(True, Nil)"]),
                ("cannot open", ["-e", r"\l.l", "--input", self.folder / "none"])):
            self.assertFails(2, message, "run", "--io=numbers", *arguments)
        self.assertFails(2, "--input needs --io", "run", "-e", "a", "--input=a")


class Piped(Case):
    NUMBERS = range(-300, 2700)
    EXPECTED = lines(itertools.accumulate(NUMBERS))

    def encoding(self):
        return ["encode", SUMS, "--io=numbers", "--input", self.file("numbers", lines(self.NUMBERS))]

    def test_any_machine_passes_the_output_on(self):
        for options in some_of([[], ["--units=2"], ["--units=3", "--seed=1"], ["--strategy=needed"], ["--until-idle"],
                                ["--units=2", "--placement=local", "--threads=off"], ["--units=2", "--mode=sync"]]):
            self.assertEqual(self.pipeline(self.encoding(), ["reduce", *options], ["decode"]), self.EXPECTED)

    def test_it_goes_over_sockets(self):
        jobs, results = (f"ipc://{self.folder}/{name}" for name in ("jobs", "results"))
        stages = [self.start("decode", results), self.start("reduce", jobs, "-o", results), self.start(*self.encoding(), "-o", jobs)]
        self.assertEqual(stages[0].stdout.read().decode(), self.EXPECTED)
        self.assertEqual([self.ending(stage) for stage in stages], [(0, "")] * 3)

    def test_the_output_is_written_once_across_saves(self):
        text = "".join(f"{number // 3}\n" for number in range(300))
        for arguments, expected in ((self.encoding(), self.EXPECTED),
                                    (["encode", UNIQ, "--io=lines", "--input", self.file("text", text)], lines(range(100)))):
            jobs, state = self.file("jobs", raw(*arguments)), self.folder / "state"
            state.unlink(missing_ok=True)
            legs, status = [], 3
            while status:
                legs.append(self.folder / f"leg{len(legs)}")
                status, _, err = lamstar("reduce", jobs, "-o", legs[-1], "--save", state, "--save-after", 20011 + len(legs),
                                         *([f"--units={len(legs) % 3 + 1}", f"--seed={len(legs)}"] if len(legs) % 2 else []),
                                         *(["--resume", state] if state.exists() else []))
                self.assertIn(status, (0, 3), err)
            self.assertGreater(len(legs), 3)
            self.assertEqual("".join(lamstar("decode", leg)[1] for leg in legs), expected)
            self.assertEqual(self.output("decode", stdin=b"".join(leg.read_bytes() for leg in legs)), expected)

    def test_a_plain_list_is_not_printed_again_after_a_save(self):
        jobs = self.file("jobs", raw("encode", "--lang=bohm", "-e", r"(rec f = \n.if n > 500 then nil else [n | (f n+1)] 1)"))
        first, second, state = (self.folder / name for name in ("first", "second", "state"))
        self.assertEqual(lamstar("reduce", jobs, "--text", "-o", first, "--save", state, "--save-after=5000")[0], 3)
        self.output("reduce", jobs, "--text", "-o", second, "--resume", state)
        start, rest = first.read_text().split("suspended")
        decoder = self.start("decode")
        self.send(decoder, start)
        printed = decoder.stdout.read(5)
        self.send(decoder, "suspended" + rest + second.read_text())
        decoder.stdin.close()
        self.assertEqual((printed + decoder.stdout.read()).decode(), str(list(range(1, 501))).replace(" ", "") + "\n")

    def test_a_reducer_takes_no_more_input_than_it_uses(self):
        slow = r"rec f = \l.if isnil(l) then nil else [(rec g = \n.if n == 0 then 1 else (g n-1) head(l)) | (f tail(l))]"
        jobs = self.file("jobs", raw("encode", "--lang=bohm", "-e", slow, "--io=numbers", stdin=b"12\n" * 30000))
        status, _, err = lamstar("reduce", jobs, "-o", self.folder / "results", "--stats=json")
        self.assertEqual(status, 0, err)
        self.assertLess(stats_of(err)["peak_nodes"], 10000)

    def test_a_saved_sample_still_opens(self):
        jobs, state = (ROOT / f"tests/formats/v1-io{name}.txt" for name in ("", "-state"))
        self.assertEqual(self.pipeline(["reduce", jobs], ["decode"]), "3\n1\n4\n")
        self.assertEqual(self.pipeline(["reduce", jobs, "--resume", state], ["decode"]), "1\n4\n")


class Applying(Case):
    def apply(self, first, second, *decoding):
        return self.pipeline(["encode", *first], ["reduce"], ["encode", *second, "--apply=-"], ["reduce"], ["decode", *decoding])

    def test_each_result_is_an_argument(self):
        self.assertEqual(self.apply(["-e", "2 3", "-e", "a b", "-e", r"\x.x"], ["-e", r"\n.n a n"], "--max-size=3"),
                         "a (a (a ...))\na b a ...\na (\\x.x)\n")
        self.assertEqual(self.apply(["-e", "2 3"], ["--lang=bohm", "-e", r"\n.[(n \k.k+1 0), (n \k.2*k 1)]"]), "[9,512]\n")
        self.assertEqual(self.apply(["--lang=bohm", "-e", "[[1, true] | -2]"], ["-e", r"\x.x"]), "[[1,true]|-2]\n")
        self.assertEqual(self.apply(["--lang=nat", "-e", "succ 3"], ["--lang=bohm", "-e", r"\n.n*n"]), "16\n")
        self.assertEqual(self.apply(["--lang=fun", "-e", "type P = P(Int, Bool); P(4, True)"],
                                    ["--lang=fun", "-e", "type U = U; type P = P(Int, Bool); fn p. case p of (P(n, b) -> P(n + 1, b))"]),
                         "P(5,True)\n")

    def test_output_is_converted_for_the_next_program(self):
        first = [SUMS, "--io=numbers", "--input", self.file("numbers", "1 2 3")]
        for language, text in REVERSE.items():
            self.assertEqual(self.apply(first, ["--lang", language, "-e", text, "--io=numbers"]), "6\n3\n1\n")

    def test_an_endless_result_is_used_before_it_is_whole(self):
        for first, second, out in (
                (["--prelude", "-e", r"let from = \n.pair n (from (succ n)) in from 0"],
                 ["--prelude", "-e", r"\l.fst (snd (snd l))"], rb"\x.\y.x (x y)"),
                (["--lang=bohm", "-e", r"(rec from = \n.[n | (from n+1)] 0)"], ["--lang=bohm", "-e", r"\l.head(tail(tail(l)))"], b"2")):
            stages = self.chain(["encode", *first], ["reduce"], ["encode", *second, "--apply=-"], ["reduce"], ["decode"])
            self.assertEqual(stages[-1].stdout.read(), out + b"\n")
            self.assertEqual([self.ending(stage) for stage in stages], [(0, ""), (141, ""), (141, ""), (0, ""), (0, "")])

    def test_a_result_that_is_of_no_use_fails_only_its_own_job(self):
        results = self.pipeline(["encode", "--lang=bohm", "-e", r"[1, \x.x];; 5"], ["reduce", "--text"])
        status, jobs, err = lamstar("encode", "--text", "--lang=bohm", "-e", r"\x.x", "--apply=-", stdin=results)
        self.assertEqual(status, 2)
        self.assertIn("a function in a result with data", err)
        self.assertEqual(lamstar("decode", stdin=self.output("reduce", "--text", stdin=jobs))[:2], (2, "[1,\n5\n"))
        unreduced = self.output("encode", "--text", "-e", "2 2")
        self.assertIn("'reduce' makes one", lamstar("encode", "--text", "-e", "a", "--apply=-", stdin=unreduced)[2])
        self.assertFails(2, "more than one", "encode", "-e", "a", "-e", "b", "--apply=-")


class Binary(Case):
    def test_both_forms_read_what_is_printed(self):
        for term, bits in ((r"\x.x", "0010"), (r"\x.\y.\z.x z (y z)", "00000001011110100111010"), (r"\x.x (\y.x) x", "000101100011010")):
            self.assertEqual(self.output("run", "-e", term, "--print=blc"), bits + "\n")
            for path in (self.file("t.blc", f"\ufeff{bits[:3]}\r\n {bits[3:]}\n"), self.file("t.blc8", packed(bits))):
                self.assertEqual(self.output("run", path), term + "\n")
        self.assertEqual(self.output("run", "-e", r"\x.(\y.y) x", "--print=blc", "--engine=token"), "0001001010\n")
        self.assertFails(1, "no free variables", "run", "-e", "a", "--print=blc")

    def test_what_follows_the_program_is_the_start_of_its_input(self):
        doubler = self.output("run", "-e", r"\l.l (\h t _ z.z h (\z.z h t)) l", "--print=blc").strip()
        self.assertEqual(raw("run", "--lang=blc8", "--io=bytes", stdin=packed(doubler) + b"abc"), b"aabc")
        self.assertEqual(raw("run", self.file("t.blc8", packed(doubler) + b"ab"), "--io=bytes", stdin=b"c"), b"aabc")
        self.assertEqual(raw("run", self.file("t.blc", doubler + "\r\n"), "--io=bytes", stdin=b"c"), b"cc")
        self.assertEqual(raw("run", "--lang=blc", "--io=bits", stdin=doubler.encode() + b"10\n"), b"110")
        self.assertEqual(raw("run", "--lang=blc8", "--io=bytes", "--input", self.file("more", "c"), stdin=b" ab"), b"abc")

    def test_a_cut_or_open_term_has_the_position_of_its_bit(self):
        for name, content, message in (
                ("t.blc", "0001\n10", "t.blc:2:3: the term is cut short after bit 6"),
                ("t.blc8", b"\x01", "t.blc8: the term is cut short after bit 8"),
                ("t.blc", "00110", "t.blc:1:5: the term is open: the variable at bit 3 needs 2 λs"),
                ("t.blc8", b"\x30", "the variable at bit 3"),
                ("t.blc", "002", "t.blc:1:3: expected 0 or 1, found '2'")):
            for options in ([], ["--io=bits"]):
                self.assertFails(2, message, "run", self.file(name, content), *options)
        self.assertFails(2, "the term ends at bit 4, and more follows", "run", self.file("t.blc8", " a"))
        self.assertFails(2, "1:5: the term ends at bit 4, and more follows", "run", self.file("t.blc", "00101"))

    def test_a_deep_term_has_no_cap(self):
        self.assertEqual(self.output("run", self.file("t.blc8", packed("010010" * 200000 + "0010"))), "\\x.x\n")


class Scanning(Case):
    def pattern(self, chooser, size):
        if size <= 1:
            return chooser.choice(["a", "b", "[ab]", "()", "é"])
        left = chooser.randrange(1, size)
        form = chooser.choice(["{}{}", "({}|{})", "({}{})*", "({})*{}", "({})?{}"])
        return form.format(self.pattern(chooser, left), self.pattern(chooser, size - left))

    def test_prefixes_are_those_that_python_matches(self):
        chooser, accepted = random.Random(1), 0
        for turn in range(scaled(120)):
            pattern, text = self.pattern(chooser, chooser.randint(1, 6)), "".join(chooser.choices("aabbé", k=10))
            expected = [size for size in range(11) if re.fullmatch(pattern, text[:size])]
            options = [[], ["--seed", turn], ["--units=3", "--seed", turn], ["--strategy=full"]][turn % 4]
            self.assertEqual(self.output("run", "--lang=regex", "-e", pattern, "--scan=-", *options, stdin=text),
                             lines(expected), (pattern, text))
            accepted += len(expected)
        self.assertGreater(accepted, scaled(120) // 2)

    def test_a_prefix_is_told_as_soon_as_it_has_come(self):
        asking = ["--lang=regex", "-e", "(.|[[:space:]])*b", "--scan=-"]
        for commands in ([["run", *asking]], [["encode", *asking], ["reduce"], ["decode"]]):
            stages = self.chain(*commands)
            for text, length in (("ab", 2), ("\r\nb", 4)):
                self.send(stages[0], text)
                self.assertEqual(stages[-1].stdout.readline(), f"{length}\n".encode())
            stages[0].stdin.close()
            self.assertEqual(self.ending(stages[-1]), (0, ""))

    def test_a_long_text_takes_flat_memory(self):
        asking, text = ["--lang=regex", "-e", "((a*)*b)*c", "--max-memory=24M"], self.file("text", "ab" * 100000 + "c")
        for question, answer in (("--scan", "200001\n"), ("--accept", "accept\n")):
            self.assertEqual(self.output("run", *asking, question, text), answer)
            self.assertEqual(self.pipeline(["encode", *asking, question, text], ["reduce", asking[-1]], ["decode", asking[-1]]), answer)

    def test_a_bad_byte_in_a_long_line_costs_only_that_line(self):
        text = b"a" * 9000 + b"\xffa\n" + b"a" * 4096 + b"\nb\n"
        status, out, err = lamstar("run", "--lang=regex", "-e", "a*", "--accept=-", stdin=text)
        self.assertEqual((status, out), (2, "accept\nreject\n"))
        self.assertIn("<stdin>:1:9001: the byte 0xFF", err)


class Integers(Case):
    def test_fun_computes_as_python_does(self):
        for text, value in (("1 + 2 * 3 - -4", "11"), ("-7 / 2 * 10 + -7 % 2", "-31"), ("(fn x. x * x) 3 + 1", "10"),
                            ("2 - 1 - 1 <= 0", "True"),
                            ("type P = P(Int, Bool); P(-1, 1 != 1)", "P(-1,False)"),
                            ("letrec f = fn n. case n < 2 of (True -> n, False -> f (n - 1) + f (n - 2)); f 15", "610")):
            for engine in ENGINES:
                self.assertEqual(self.output("run", "--lang=fun", "-e", text, "--engine", engine), value + "\n")
        self.assertIn("All agree", self.output("check", "--lang=fun", "-e", "type P = P(Int); P(6 * 7)"))

    def test_mistakes_have_their_position(self):
        for status, text, message in (
                (2, "1 + True", "1:5: type error: expected Int, found Bool"), (2, "99999999999999999999", "1:1: this integer does not fit"),
                (2, "case 1 of (0 -> True)", "1:12: expected a pattern"), (2, "type Int = Z; Z + 1", "expected built-in Int, found Int"),
                (2, "type Bool = No; 1 < 2", "1:19: a comparison needs"), (1, "1 + 2 / 0", "1:7: division by zero")):
            self.assertFails(status, message, "run", "--lang=fun", "-e", text)
        for option in ("--engine=net", "--emit=rho"):
            self.assertFails(2, "no integers", "run", "--lang=fun", "-e", "1", option)


unittest.main()
