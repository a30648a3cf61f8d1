"""Other programs' sockets: plain ones that are asked for, and strangers that are not."""
import os
import shutil
import signal
import subprocess
import sys
import time
import unittest

import zmq
import zmq.auth
from forwarder import Forwarder
from support import LAMSTAR, ROOT, Case, frames_in, lamstar, wire


class Plain(Case):
    def test_a_push_socket_feeds_a_reducer_with_frames_or_lines(self):
        frames = list(frames_in(subprocess.check_output([LAMSTAR, "encode", "-e", "2 f a"])))
        lines = self.output("encode", "--text", "-e", "2 f a").encode().splitlines()
        for messages in (frames, lines):
            reducer, decoder = self.chain(["reduce", self.address(), "--receive", "pull"], ["decode"])
            raw = self.raw_socket(zmq.PUSH)
            raw.connect(self.address())
            for message in messages:
                raw.send(message)
            self.assertEqual((decoder.stdout.read(), self.ending(reducer)), (b"f (f a)\n", (0, "")))
            raw.close()

    def test_the_example_feeds_a_reducer(self):
        _, decoder = self.chain(["reduce", self.address(), "--receive", "pull"], ["decode"])
        subprocess.check_call([sys.executable, "-B", ROOT / "examples/push.py", self.address()])
        self.assertEqual(decoder.stdout.readline(), b"\\x.x\n")

    def test_pull_and_sub_sockets_get_one_frame_or_line_a_message(self):
        for kind, sending in ((zmq.PULL, "push"), (zmq.SUB, "pub")):
            for text in ([], ["--text"]):
                raw, address = self.raw_socket(kind), self.address("tcp")
                if kind == zmq.SUB:
                    raw.subscribe(b"")
                raw.bind(address)
                writer = self.start("encode", "-e", "a b", "-e", "c", "-o", address, "--send", sending, *text)
                whole = subprocess.check_output([LAMSTAR, "encode", "-e", "a b", "-e", "c", *text])
                wanted = whole.splitlines() if text else list(frames_in(whole))
                self.assertEqual([raw.recv() for _ in wanted], wanted)
                self.assertEqual(self.ending(writer), (0, ""))

    def test_a_subscriber_that_joins_late_gets_the_jobs_that_follow(self):
        frames = list(frames_in(subprocess.check_output([LAMSTAR, "encode", "-e", "a", "-e", "b"])))
        raw = self.raw_socket(zmq.XPUB)
        raw.bind(self.address())
        reader = self.start("decode", self.address(), "--connect", "--receive", "sub")
        raw.recv()
        for frame in frames:
            if wire().Frame.FromString(frame[20:]).sequence > 1:
                raw.send(frame)
        self.assertEqual((reader.stdout.read(), self.ending(reader)[0]), (b"b\n", 0))

    def test_two_stages_lose_nothing_over_plain_sockets(self):
        """So many fill the queues, so that the writer ends while its reader is behind."""
        path, expected = self.terms(2200)
        for sending, receiving in (("push", "pull"), ("pub", "sub")):
            reducer, reader = self.chain(["reduce", self.address(), "--receive", receiving], ["decode"])
            reader.send_signal(signal.SIGSTOP)
            writer = self.start("encode", "--each-line", path, "-o", self.address(), "--send", sending)
            time.sleep(0.3)
            reader.send_signal(signal.SIGCONT)
            self.assertTrue(reader.stdout.read().decode() == expected)
            self.assertEqual([self.ending(writer), self.ending(reducer)], [(0, "")] * 2)

    def test_a_socket_of_another_type_is_named(self):
        for kind in (zmq.PUSH, zmq.PUB, zmq.PULL, zmq.SUB):
            address, raw = self.address("tcp"), self.raw_socket(kind)
            reader = self.start("decode", address)
            raw.connect(address)
            self.assertSays(reader, "--receive and --send")
            address, raw = self.address("tcp"), self.raw_socket(kind)
            raw.bind(address)
            self.assertFails(1, f"is a {zmq.SocketType(kind).name} socket", "encode", "-e", "a", "-o", address)


class Strangers(Case):
    def test_a_stranger_is_dropped_with_a_notice(self):
        reader = self.start("decode", self.address())
        writer = self.start("encode", "--each-line", "-o", self.address())
        for has_writer in (False, True):
            for kind, message in ((zmq.REQ, b"hello"), (zmq.DEALER, b"hello"), (zmq.DEALER, b"\xff" * 99)):
                raw = self.raw_socket(kind)
                raw.connect(self.address())
                raw.send(message)
                self.assertSays(reader, "dropped a stranger")
                raw.close()
            self.send(writer, "a\n")
            self.assertEqual(reader.stdout.readline(), b"a\n", has_writer)
        writer.stdin.close()
        self.assertEqual([self.ending(writer), self.ending(reader)], [(0, "")] * 2)

    def test_the_writer_of_an_earlier_reader_fails_and_the_new_reader_waits(self):
        for text in ([], ["--text"]):
            reader = self.start("decode", self.address())
            writer = self.start("encode", "--each-line", "-o", self.address(), *text)
            self.send(writer, "a\n")
            self.assertEqual(reader.stdout.readline(), b"a\n")
            reader.kill()
            reader.wait()
            reader = self.start("decode", self.address())
            self.assertEndsWith(writer, 1, "lost the reader")
            self.output("encode", "-e", "b", "-o", self.address())
            self.assertEqual((reader.stdout.read(), self.ending(reader)[0]), (b"b\n", 0))

    def test_the_middle_of_a_stream_is_a_stranger(self):
        reader, raw = self.start("decode", self.address()), self.raw_socket(zmq.DEALER)
        raw.connect(self.address())
        raw.send(list(frames_in(subprocess.check_output([LAMSTAR, "encode", "-e", "a"])))[1])
        self.assertIn("middle of a stream", wire().Reply.FromString(raw.recv()).error)
        self.output("encode", "-e", "b", "-o", self.address())
        self.assertEqual(reader.stdout.read(), b"b\n")


class Connections(Case):
    def test_a_forwarder_with_nothing_behind_it_is_waited_out(self):
        with Forwarder(self.folder / "socket") as forwarder:
            self.assertFails(3, "--wait", "encode", "-e", "a", "-o", forwarder.address, "--wait", 0.3)
            writer, refusals = self.start("encode", "-e", "a", "-o", forwarder.address), forwarder.refusals
            self.wait_until(lambda: forwarder.refusals > refusals + 5)
            self.assertEqual(lamstar("decode", self.address())[:2], (0, "a\n"))
            self.assertEqual(self.ending(writer), (0, ""))

    def test_a_name_with_only_an_ipv6_address_is_reached(self):
        """The name and the interface exist only in namespaces of its own."""
        script = f'mount --bind {self.file("hosts", "::1 six")} /etc/hosts && ip link set lo up && ip -6 a | grep -q ::1'
        isolated = ["unshare", "--net", "--mount", "--map-root-user", "sh", "-c"]
        if not shutil.which("unshare") or subprocess.run([*isolated, script]).returncode:
            self.skipTest("cannot make namespaces with IPv6")
        script += ' && ("$0" encode -e a -o tcp://six:5555 --wait 20 & "$0" decode "tcp://[::1]:5555" --wait 20)'
        self.assertEqual(subprocess.check_output([*isolated, script, LAMSTAR]), b"a\n")

    def test_the_certificates_of_pyzmq_are_read(self):
        server, client = (zmq.auth.create_certificates(self.folder, name, {"name": name}) for name in ("one", "two"))
        reader = self.start("decode", self.address(), "--key", server[1], "--allow", client[0])
        self.output("encode", "-e", "a", "-o", self.address(), "--key", client[1], "--server-key", server[0])
        self.assertEqual(reader.stdout.read(), b"a\n")


class Protobuf(Case):
    def test_every_string_of_a_frame_is_utf8(self):
        deep = self.folder.joinpath(*["é" * 100] * 6)
        deep.mkdir(parents=True)
        names = [os.fsencode(self.folder) + b"/caf\xe9.lam", *(os.fsencode(deep / f"{pad}.lam") for pad in ("a", "aa"))]
        for name in names:
            with open(name, "w") as file:
                file.write("a")
            stream = subprocess.run([LAMSTAR, "encode", name], capture_output=True).stdout
            frames = [wire().Frame.FromString(frame[20:]) for frame in frames_in(stream)]
            self.assertTrue(any("é" in frame.begin.origin for frame in frames), frames)


unittest.main()
