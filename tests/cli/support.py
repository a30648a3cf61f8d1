"""What the tests of the program share. CTest names the build folder in LAMSTAR_BUILD."""
import fcntl
import functools
import importlib
import json
import os
import pty
import re
import select
import signal
import socket
import subprocess
import sys
import tempfile
import termios
import time
import unittest
from pathlib import Path

import zmq

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LAMSTAR_BUILD", ROOT / "build"))
LAMSTAR = str(BUILD / "lamstar")
SANITIZED = bool(os.environ.get("LAMSTAR_SANITIZE"))
OMEGA = r"(\u.u u) (\u.u u)"
PATIENCE = 200
LOCAL_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
             "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_plm": "isolated",
             "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_oob_tcp_if_include": "lo",
             "ASAN_OPTIONS": "detect_leaks=0"}  # Open MPI does not free all that it allocates

# A child would inherit an ignored SIGINT, as when the tests run in the background.
signal.signal(signal.SIGINT, signal.default_int_handler)


def lamstar(*arguments, stdin=b"", **options):
    """Returns the status, and stdout and stderr as text."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([LAMSTAR, *map(str, arguments)], input=data, stderr=subprocess.PIPE,
                          timeout=PATIENCE, **options)
    return done.returncode, (done.stdout or b"").decode(), done.stderr.decode()


def some_of(cases, turn=0):
    """Under a sanitizer all is slower, so there it is one case in four, which `turn` chooses."""
    return list(cases)[turn % 4::4] if SANITIZED else list(cases)


def scaled(count):
    """A number of random cases, times LAMSTAR_TEST_SCALE, which may be a fraction. It is never 0."""
    scale = float(os.environ.get("LAMSTAR_TEST_SCALE", 1))
    assert scale > 0, "LAMSTAR_TEST_SCALE must be above 0"
    return max(1, round(count * scale / (2 if SANITIZED else 1)))


def free_tcp_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@functools.cache
def wire():
    """The messages of lamstar.proto, as Google's library has them."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.check_call(["protoc", "-I", ROOT / "streams/wire", f"--python_out={folder}", "lamstar.proto"])
        sys.path.append(folder)
        return importlib.import_module("lamstar_pb2")


def frames_in(data):
    while data:
        size = 20 + int.from_bytes(data[8:12], "little")
        yield data[:size]
        data = data[size:]


def stats_of(stderr):
    return json.loads(stderr.splitlines()[-1])


class Terminal:
    """The program on a terminal of its own."""

    def __init__(self, case, *arguments, **environment):
        self.master, slave = pty.openpty()
        case.addCleanup(os.close, self.master)
        termios.tcsetwinsize(slave, (24, 100))
        self.process = case.start(
            *arguments, stdin=slave, stdout=slave, stderr=slave, start_new_session=True, cwd=case.folder,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
            env={"PATH": os.environ["PATH"], "TERM": "xterm", "HOME": str(case.folder),
                 "LSAN_OPTIONS": f"suppressions={ROOT}/tests/cli/leaks.txt:print_suppressions=0", **environment})
        os.close(slave)
        self.unread = b""

    def type(self, keys):
        os.write(self.master, keys.encode())

    def expect(self, pattern):
        """Returns all that comes up to the end of the next match."""
        while not (found := re.search(pattern.encode(), self.unread)):
            try:
                assert select.select([self.master], [], [], PATIENCE)[0], f"no {pattern} in {self.unread}"
                self.unread += os.read(self.master, 4096)
            except OSError:
                raise AssertionError(f"no {pattern} in {self.unread}") from None
        seen, self.unread = self.unread[:found.end()], self.unread[found.end():]
        return seen.decode()


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, *arguments, prefix=(), **options):
        """A process on pipes, which is ended with the test."""
        for name in ("stdin", "stdout", "stderr"):
            options.setdefault(name, subprocess.PIPE)
        command = [*prefix, LAMSTAR, *map(str, arguments)]
        process = self.enterContext(subprocess.Popen(command, **options))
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

    def address(self, scheme="ipc", name="socket"):
        return free_tcp_address() if scheme == "tcp" else f"ipc://{self.folder}/{name}"

    def assertEndsWith(self, process, status, message):
        found, err = self.ending(process)
        self.assertEqual(found, status, err)
        self.assertIn(message, err)

    def assertSays(self, process, message):
        """Reads its stderr up to the line with that message, and returns the line."""
        lines = []
        while not lines or message not in lines[-1]:
            lines.append(process.stderr.readline().decode())
            self.assertTrue(lines[-1], f"no {message!r} in {lines}")
        return lines[-1]

    def raw_socket(self, kind):
        context = self.enterContext(zmq.Context())
        raw = self.enterContext(context.socket(kind))
        raw.linger, raw.rcvtimeo = 0, PATIENCE * 1000
        return raw

    def keys(self, name):
        subprocess.run([LAMSTAR, "keygen", self.folder / name], check=True, capture_output=True)
        return self.folder / f"{name}.secret", self.folder / f"{name}.public"

    def assertFewSkipped(self, skipped, cases, percent):
        print(f"{self.id()}: skipped {skipped} of {cases}")
        self.assertLessEqual(skipped, cases * percent // 100 + 10)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def chain(self, *commands):
        """Starts a pipeline, and returns its processes."""
        processes = []
        for command in commands:
            source = processes[-1].stdout if processes else subprocess.PIPE
            processes.append(self.start(*command, stdin=source))
            if source != subprocess.PIPE:
                source.close()
        return processes

    def ending(self, process):
        """Waits for a process, and returns its status and its stderr."""
        return process.wait(PATIENCE), process.stderr.read().decode()

    def pipeline(self, *commands):
        processes = self.chain(*commands)
        processes[0].stdin.close()
        out = processes[-1].stdout.read().decode()
        self.assertEqual([self.ending(process) for process in processes], [(0, "")] * len(commands))
        return out

    def send(self, process, text):
        process.stdin.write(text.encode())
        process.stdin.flush()

    def terms(self, count):
        """A file of independent terms, and what they print."""
        path = self.file("terms.lam", "".join(f"(\\x y.y x) a{i} b\n" for i in range(count)))
        return path, "".join(f"b a{i}\n" for i in range(count))
