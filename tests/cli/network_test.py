"""Streams over ZeroMQ, on loopback and on sockets in the test's own folder."""
import os
import shutil
import stat
import subprocess
import sys
import time
import unittest

import zmq
from support import LAMSTAR, ROOT, Case


class Transport(Case):
    def test_the_three_programs_start_in_any_order_and_bind_at_either_end(self):
        path, expected = self.terms(2000)
        for scheme in ("tcp", "ipc"):
            for reversed_roles in (False, True):
                for order in (1, -1):
                    one, two = self.address(scheme, "one"), self.address(scheme, "two")
                    bind, connect = (["--bind"], ["--connect"]) if reversed_roles else ([], [])
                    commands = [["encode", "--each-line", path, "-o", one, *bind],
                                ["reduce", one, "-o", two, *bind, *connect] + ["--text"] * (order < 0),
                                ["decode", two, *connect]]
                    processes = []
                    for command in commands[::order]:
                        processes.append(self.start(*command))
                        time.sleep(0.05)
                    self.assertEqual(processes[::order][2].stdout.read().decode(), expected)
                    self.assertEqual([self.ending(process) for process in processes], [(0, "")] * 3)

    def test_several_writers_merge(self):
        address = self.address()
        reducer, decoder = self.chain(["reduce", address, "--writers", 3], ["decode"])
        writers = [self.start("encode", "-e", f"(\\x y.y x) {name} f", "-o", address) for name in "abc"]
        self.assertEqual(sorted(decoder.stdout.read().splitlines()), [b"f a", b"f b", b"f c"])
        self.assertEqual([self.ending(process) for process in [reducer, *writers]], [(0, "")] * 4)

    def test_a_missing_writer_is_waited_for_only_so_long(self):
        reader = self.start("decode", self.address(), "--writers", 2, "--wait", 1)
        self.start("encode", "-e", "a", "-o", self.address())
        self.assertEndsWith(reader, 3, "--wait")

    def connected(self, scheme):
        """A writer and a reader, between which one term has passed."""
        address = self.address(scheme)
        reader = self.start("decode", address)
        writer = self.start("encode", "--each-line", "-o", address)
        self.send(writer, "\\a.a\n")
        self.assertEqual(reader.stdout.readline(), b"\\x.x\n")
        return address, writer, reader

    def test_a_killed_peer_is_an_error_at_the_other_end(self):
        for scheme in ("tcp", "ipc"):
            _, writer, reader = self.connected(scheme)
            writer.kill()
            self.assertEndsWith(reader, 1, "lost the writer")
            _, writer, reader = self.connected(scheme)
            reader.kill()
            self.assertEndsWith(writer, 1, "lost the reader")

    def test_a_closed_stdout_ends_the_writer_quietly(self):
        _, writer, reader = self.connected("tcp")
        reader.stdout.close()
        self.assertEqual([self.ending(reader), self.ending(writer)], [(141, "")] * 2)

    def test_one_writer_too_many_is_turned_away(self):
        address, writer, reader = self.connected("ipc")
        self.assertFails(1, "--writers", "encode", "-e", "a", "-o", address)
        self.assertFails(2, "in use", "decode", address)
        writer.stdin.close()
        self.assertEqual([self.ending(writer), self.ending(reader)[0]], [(0, ""), 0])

    def test_a_slow_reader_slows_the_writer_and_loses_nothing(self):
        path, expected = self.terms(50000)
        address = self.address("tcp")
        _, decoder = self.chain(["reduce", address], ["decode"])
        writer = self.start("encode", "--each-line", path, "-o", address)
        time.sleep(1)
        self.assertIsNone(writer.poll())
        self.assertTrue(decoder.stdout.read().decode() == expected)
        self.assertEqual(self.ending(writer), (0, ""))

    def test_the_writer_needs_the_count_confirmed(self):
        for reply, message in ((None, "lost the reader"), (b"\x08\x01\x10\x63", "counted 99")):
            address, raw = self.address("tcp"), self.raw_socket(zmq.ROUTER)
            raw.bind(address)
            writer = self.start("encode", "-e", "a", "-o", address)
            peer, _ = raw.recv_multipart()
            raw.send_multipart([peer, reply]) if reply else raw.close()
            self.assertEndsWith(writer, 1, message)

    def test_a_bad_message_is_an_error_that_the_writer_hears_of(self):
        for message, reason in ((b"\x89LSA\1\0\0\0\0\0\0\x40" + bytes(8), "the most is 64 MiB"),
                                (b"\x89LSA\1", "cut short"), (b"lamstar hello\n", "expected")):
            address, raw = self.address(), self.raw_socket(zmq.DEALER)
            reader = self.start("decode", address)
            raw.connect(address)
            raw.send(message)
            self.assertIn(reason.encode(), raw.recv())
            raw.close()
            self.assertEndsWith(reader, 2, reason)

    def test_bad_addresses(self):
        self.assertFails(3, "--wait", "decode", self.address(), "--wait", 0.1)
        self.assertFails(3, "--wait", "encode", "-e", "a", "-o", self.address(), "--wait", 0.1)
        self.assertFails(2, "needs a port", "decode", "tcp://127.0.0.1")
        self.assertFails(2, "not a socket", "decode", f"ipc://{self.file('precious', 'data')}")

    def test_the_frontend_in_python(self):
        subprocess.check_call(["protoc", "-I", ROOT / "streams/wire", f"--python_out={self.folder}",
                               "lamstar.proto"])
        address = self.address("tcp")
        _, decoder = self.chain(["reduce", address], ["decode"])
        subprocess.check_call([sys.executable, "-B", ROOT / "examples/roman.py", address, "XIV", "MCMXCIV"],
                              env={**os.environ, "PYTHONPATH": str(self.folder)})
        self.assertEqual(decoder.stdout.read(), b"14\n1994\n")


class Security(Case):
    def test_only_known_keys_are_admitted(self):
        server, friend, stranger = map(self.keys, ("server", "friend", "stranger"))
        address = self.address("tcp")
        reader = self.start("decode", address, "--key", server[0], "--allow", friend[1])
        send = ["encode", "-o", address, "-e"]
        for keys in (["--key", stranger[0], "--server-key", server[1]],
                     ["--key", friend[0], "--server-key", stranger[1]], []):
            self.assertFails(1, "refused", *send, "stranger", *keys)
        self.output(*send, "friend", "--key", friend[0], "--server-key", server[1])
        self.assertEqual(reader.stdout.read(), b"friend\n")
        self.assertEndsWith(reader, 0, "refused a peer")

    def test_key_files_are_private_and_never_replaced(self):
        secret, public = self.keys("mine")
        self.assertEqual(stat.S_IMODE(secret.stat().st_mode), 0o600)
        self.assertFails(2, "exists", "keygen", self.folder / "mine")
        self.assertFails(2, "not be encrypted", "decode", self.address(), "--key", secret,
                         "--server-key", public)
        self.assertFails(2, "not be encrypted", "encode", "-e", "a", "-o", self.address(),
                         "--key", secret, "--allow", public)
        self.assertFails(2, "expected a secret key", "decode", self.address(), "--key", public,
                         "--allow", public)

    def test_listening_beyond_loopback_needs_keys_or_consent(self):
        """It runs in an empty network namespace, so that nothing listens on this machine."""
        isolated = ["unshare", "--net", "--map-root-user"]
        if not shutil.which("unshare") or subprocess.run([*isolated, "true"]).returncode:
            self.skipTest("cannot make a network namespace")
        secret, public = self.keys("server")
        for host in ("*", "0.0.0.0"):
            for options, status in (([], 2), (["--insecure"], 3), (["--key", secret, "--allow", public], 3)):
                for command in (["decode"], ["encode", "-e", "a", "--bind", "-o"]):
                    done = subprocess.run([*isolated, LAMSTAR, *command, f"tcp://{host}:5555",
                                           "--wait", "0.05", *options], capture_output=True, text=True)
                    self.assertEqual(done.returncode, status, done.stderr)
                    self.assertIn("--insecure" if status == 2 else "--wait", done.stderr)


unittest.main()
