"""What the tests of the program share. CTest names the build folder in LAMSTAR_BUILD."""
import json
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LAMSTAR_BUILD", ROOT / "build"))
LAMSTAR = str(BUILD / "lamstar")
SANITIZED = bool(os.environ.get("LAMSTAR_SANITIZE"))
OMEGA = r"(\u.u u) (\u.u u)"
PATIENCE = 200


def lamstar(*arguments, stdin=b"", **options):
    """Returns the status, and stdout and stderr as text."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([LAMSTAR, *map(str, arguments)], input=data, stderr=subprocess.PIPE,
                          timeout=PATIENCE, **options)
    return done.returncode, (done.stdout or b"").decode(), done.stderr.decode()


def stats_of(stderr):
    return json.loads(stderr.splitlines()[-1])


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, *arguments, **options):
        """A process on pipes, which is ended with the test."""
        for name in ("stdin", "stdout", "stderr"):
            options.setdefault(name, subprocess.PIPE)
        process = self.enterContext(subprocess.Popen([LAMSTAR, *map(str, arguments)], **options))
        self.addCleanup(process.kill)
        return process

    def output(self, *arguments, **options):
        status, out, err = lamstar(*arguments, **options)
        self.assertEqual((status, err), (0, ""))
        return out

    def assertFails(self, status, message, *arguments, **options):
        found, out, err = lamstar(*arguments, **options)
        self.assertEqual((found, out), (status, ""), err)
        self.assertIn(message, err)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
