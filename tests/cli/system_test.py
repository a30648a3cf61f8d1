"""What users of a shell, of signals and of MPI launchers expect."""
import os
import shutil
import signal
import subprocess
import unittest

from support import BUILD, LAMSTAR, LOCAL_MPI, OMEGA, PATIENCE, Case, lamstar


class Unix(Case):
    def test_a_file_that_the_shell_has_opened_is_appended_to(self):
        for name in ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"):
            log = self.file("log", "# before\n")
            with open(log, "ab") as out:
                self.output("encode", "--text", "-e", "a", "-o", name, stdout=out)
            self.assertEqual(log.read_text(), "# before\n" + self.output("encode", "--text", "-e", "a"))

    def test_an_ignored_sigint_stays_ignored(self):
        process = self.start("run", "--each-line", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
        for _ in range(3):
            self.send(process, "a\n")
            self.assertEqual(process.stdout.readline(), b"a\n")
            process.send_signal(signal.SIGINT)
        process.stdin.close()
        self.assertEqual(self.ending(process), (0, ""))

    def test_sigterm_names_the_draft_that_it_leaves(self):
        old = self.file("out", "precious")
        process = self.start("encode", "--each-line", "-o", old)
        self.send(process, "a\n")
        self.wait_until(lambda: any(path.stat().st_size for path in self.folder.glob("*.part")))
        process.terminate()
        self.assertEndsWith(process, -signal.SIGTERM, str(next(self.folder.glob("*.part"))))
        self.assertEqual(old.read_text(), "precious")


@unittest.skipUnless((BUILD / "liblamstar-mpi.so").exists() and shutil.which("mpirun"), "no MPI")
class Launchers(Case):
    environment = {**os.environ, **LOCAL_MPI}
    mpirun = ["mpirun", "--oversubscribe", "-np", "2"]

    def test_the_launcher_of_another_mpi_is_named(self):
        environment = {**self.environment, "PMI_SIZE": "3", "PMI_RANK": "1"}
        self.assertFails(1, "the MPI that lamstar was built with", "run", "-e", "a", env=environment)
        self.assertEqual(self.output("run", "-e", "a", "--units", 1, env=environment), "a\n")

    def test_a_script_that_calls_run_is_told_of_units_1(self):
        for options, printed, told in (("", "<><a>", True), ("--units 1", "<a><a>", False)):
            done = subprocess.run([*self.mpirun, "sh", "-c", f'echo "<$("$0" run -e a {options})>"', LAMSTAR],
                                  env=self.environment, capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual(("".join(sorted(done.stdout.split())), "--units 1" in done.stderr), (printed, told))

    def test_sigterm_to_every_rank_saves_the_state(self):
        jobs, out, state = (self.folder / name for name in ("jobs", "out", "state"))
        self.output("encode", "-e", OMEGA, "-e", "a", "-o", jobs)
        launcher = self.start("reduce", jobs, "-o", out, "--save", state, "--placement", "round-robin",
                              prefix=self.mpirun, env=self.environment)
        self.wait_until(lambda: lamstar("decode", out, "--unordered")[1] == "2: a\n")
        for rank in reversed(subprocess.check_output(["ps", "-o", "pid=", "--ppid", str(launcher.pid)]).split()):
            os.kill(int(rank), signal.SIGTERM)
        self.assertIn("saved the state", self.ending(launcher)[1])
        self.assertFails(3, "--max-steps", "reduce", state, "--max-steps", 100, "-o", "/dev/null")


unittest.main()
