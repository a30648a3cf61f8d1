"""Files as people save them, input past the limits, and a disk that is full."""
import os
import resource
import subprocess
import unittest

from support import ROOT, SANITIZED, Case, some_of

# The extension, a text, a comment, and what it prints.
SAMPLES = [
    ("lam", "let k = \\a b.a\nin k x y\n", "-- café", "x\n"),
    ("bohm", "def n = 6;;\nif n > 1 then\nn * 7 else 0;;\n", "{ café }", "42\n"),
    ("plcr", "#def i = \\x.x ;\n(i) i ;\n", "// café", "\\x.x\n"),
    ("nat", "succ\n(succ 3)\n", "-- café", "5\n"),
    ("re", "ab|c\n", "-- café", "c\nab\n"),
    ("fa", "start s\naccept t\ns a t\n", "# café", "a\n"),
    ("in", "f(r) >< A => r ~ B;\nf(r) ~ A;\nr;\n", "// café", "B\n"),
    ("rho", "(S x -> P x)\n(S Z)\n", "-- café", "P Z\n"),
    ("fun", "type N = Z | S(N);\nlet n = S(Z) in S(n)\n", "-- café", "S(S(Z))\n")]


def variants(text, comment):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
        for end in ("\n", "\r\n", "\r"):
            yield f"{comment}\n{text}".replace("\n", end).encode(encoding)
    yield ("\ufeff" + text).encode("utf-16-be")
    for changed in (text.replace(" ", "\t"), text.replace(" ", "\u00a0"), text.rstrip(), "\n \n" + text.replace("\n", "\n\n\t\n")):
        yield changed.encode()
    yield f"{comment}\n{text}{comment}".encode("latin-1")


class RealFiles(Case):
    def test_every_language_reads_a_file_however_it_was_saved(self):
        for turn, (extension, text, comment, expected) in enumerate(SAMPLES):
            for number, content in some_of(enumerate(variants(text, comment)), turn):
                with self.subTest(content=content):
                    name = f"dé jà.{extension.upper() if number % 2 else extension}"
                    self.assertEqual(self.output("run", self.file(name, content)), expected)

    def test_so_does_a_text_stream(self):
        for program in (["-e", "2 a"], ["--lang=bohm", "-e", "[1 + 2]"]):
            text = self.output("encode", "--text", *program)
            for content in some_of(variants(text, "# café")):
                with self.subTest(content=content[:60]):
                    self.assertEqual(self.output("stream", "cat", "--text", self.file("dé jà.TXT", content)), text)


class HardInput(Case):
    def test_an_endless_text_or_line_is_refused(self):
        for source, command in (("yes " + "a" * 999, "run"), ("tr '\\0' 1 </dev/zero", "reduce")):
            with subprocess.Popen(source, shell=True, stdout=subprocess.PIPE) as endless:
                process = self.start(command, "--max-memory=2G", stdin=endless.stdout, stdout=subprocess.DEVNULL)
                status, message = self.ending(process)
            self.assertEqual(status, 3)
            self.assertIn("longer than 256 MiB", message)

    @unittest.skipIf(SANITIZED, "it is slow there")
    def test_nesting_past_the_limit_is_refused(self):
        self.assertFails(3, "<stdin>:1:26214398: the text is nested more than", "run", "--max-memory=2G", stdin="(" * 30_000_000)


class FullDisk(Case):
    def writers(self, path):
        stream = self.file("stream", self.output("encode", "--text", "-e", "9 9 a"))
        return (["encode", "-e", "900", "-o", path], ["reduce", stream, "--max-steps=5000", "-o", path],
                ["run", "-e", "3 3", "--print=none", "--dump", path], ["draw", "-e", "9", "--format=dot", "-o", path],
                ["reduce", stream, "--save-after=900", "--save", path, "-o", "/dev/null"])

    def test_an_old_file_stays_whole(self):
        path = self.file("out", "precious")
        for arguments in self.writers(path):
            self.assertFails(1, f"cannot write to {path}", *arguments,
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
            self.assertEqual((path.read_text(), sorted(os.listdir(self.folder))), ("precious", ["out", "stream"]))

    def test_a_writer_that_gives_up_loses_neither_the_old_file_nor_its_own(self):
        path = self.file("out", "precious")
        self.assertFails(2, "is as it was", "encode", "-e", "a", "-e", "(", "--text", "-o", path)
        self.assertEqual((path.read_text(), [part.read_text().count("done") for part in self.folder.glob("*.part")]), ("precious", [1]))

    def test_a_device_with_no_room_gives_an_error(self):
        for arguments in self.writers("/dev/full")[:-1]:
            self.assertFails(1, "No space left", *arguments)
        for command in ("run", "repl", "check"):
            with open("/dev/full", "wb") as full:
                self.assertFails(1, "No space left", command, ROOT / "examples/choices.rho" if command != "check" else "-", stdin="a", stdout=full)

    def test_a_new_file_keeps_the_links_and_permissions_of_the_old(self):
        path, link = self.file("out", "old"), self.folder / "link"
        path.chmod(0o640)
        link.symlink_to(path)
        self.output("encode", "-e", "a", "--text", "-o", link)
        self.assertEqual((path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()),
                         (self.output("encode", "-e", "a", "--text"), 0o640, True))


unittest.main()
