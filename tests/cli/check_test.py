"""lamstar check"""
import subprocess
import unittest

from support import LAMSTAR, OMEGA, ROOT, Case, lamstar

TERM = r"(\x'.x' x') 2"
ENGINES = ["lazy", "sharing", "sharing/off", "stream", "stream/auto", "net", "sam", "token, need", "token, value", "token, name"]


class Check(Case):
    def test_all_machines_agree(self):
        lines = self.output("check", "-e", TERM).splitlines()
        self.assertEqual({line.split()[1] for line in lines[2:12]}, {"1", "2", "3", "8"})
        self.assertEqual({" ".join(line.split()[3:]) for line in lines[2:12]}, {"139 119 isomorphic same"})
        self.assertEqual([(line[:13].strip(), line.split()[-1]) for line in lines[13:-1]],
                         [(engine, "same") for engine in ENGINES])
        self.assertEqual(lines[-1], "All agree.")

    def test_an_engine_that_reaches_a_limit_is_no_difference(self):
        lines = self.output("check", "-e", r"10 2 2 (\x.x) (\x.x)", "--max-steps", 50000).splitlines()
        self.assertEqual([line.split()[-1] for line in lines[2:-1]], ["limit", "same", "same", "limit", "same"] + ["limit"] * 5)
        self.assertEqual(lines[-1], "All that stayed within the limits agree.")

    def test_only_the_engines_that_apply_are_compared(self):
        for text in ("[1, 2 div 0]", r"[1, (\f.(f 2) 3)]"):
            lines = self.output("check", "--lang", "bohm", "-e", text, "--units", 1).splitlines()
            self.assertEqual([line.split()[0] for line in lines[4:]], [*ENGINES[:5], "All"])

    def test_it_says_what_it_compared(self):
        quick = ["--units", 2, "--seeds", 1, "--max-steps", 200000]
        self.assertIn("only the results were compared", self.output("check", "-e", f"(\\a b.b) ({OMEGA})", *quick))
        self.assertIn("up to --max-size 5", self.output("check", "-e", "3 3", "--max-size", 5, *quick))
        status, out, err = lamstar("check", "-e", OMEGA, *quick)
        self.assertEqual((status, out.count("limit"), "nothing was compared" in err), (3, len(ENGINES), True))

    def test_a_changed_polarity_is_shown_with_a_command_that_replays_it(self):
        good = self.folder / "good.dump"
        self.output("run", "-e", TERM, "--dump", good, "--units", 3)
        lines = self.output("stream", "cat", good, "--text").splitlines()
        index = next(i for i, line in enumerate(lines) if i > 60 and "+ <-" in line)
        edge, lines[index] = lines[index], lines[index].replace("+ <-", "- <-")
        bad = self.file("bad.dump", "\n".join(lines))
        self.assertEqual(lamstar("check", good, bad),
                         (1, f"different: in job 1, only the first has the edge\n  {edge}\n", ""))
        status, out, _ = lamstar("check", "-e", TERM, "--against", bad, "--units", 2)
        self.assertEqual(status, 1)
        self.assertIn(f"only the saved dump has:\n  {lines[index]}\n", out)
        subprocess.run(out.splitlines()[-1].replace("lamstar", LAMSTAR, 1), shell=True, check=True,
                       cwd=self.folder, stdout=subprocess.DEVNULL)
        self.assertIn("isomorphic", self.output("check", "--dumps", good, self.folder / "replay.dump"))

    def test_the_dump_of_version_1_still_opens(self):
        self.output("check", "-e", "2 2", "--units", 1, "--against", ROOT / "tests/formats/v1.dump")

    def test_a_saved_dump_must_fit_the_programs(self):
        dump = self.folder / "a.dump"
        self.output("run", "-e", "a", "-e", "b", "--dump", dump)
        self.assertEqual(lamstar("check", "-e", "a", "--against", dump, "--units", 1)[0], 2)
        lamstar("run", "-e", TERM, "--max-steps", 10, "--dump", dump)
        self.assertFails(2, "did not fall idle", "check", "-e", TERM, "--against", dump)

    def test_a_wrong_use_has_status_2(self):
        self.assertFails(2, "two of them", "check", "a.dump")
        self.assertFails(2, "cannot open", "check", "-e", "a", "--against", "nowhere")
        self.assertFails(2, "from 1 to 1024", "check", "--units", 0)


unittest.main()
