"""A server and its clients, all in one interpreter."""
import tempfile
import threading
import unittest
from pathlib import Path

import lamstar


class Server(unittest.TestCase):
    def test_terms_streams_and_filters_run_there(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        address, stop, log = f"ipc://{folder}/socket", threading.Event(), []
        server = threading.Thread(target=lamstar.serve, args=[address],
                                  kwargs={"log": log.append, "stop": stop, "max_steps": 100000})
        server.start()
        try:
            self.assertEqual(int(lamstar.normalise("2 3", server=address)), 9)
            self.assertRaisesRegex(lamstar.Limit, "100000 steps", lamstar.normalise, r"(\x.x x) (\x.x x)", server=address)
            self.assertEqual(list(lamstar.filter(r"\l.l", [1, 2, 3], server=address)), [1, 2, 3])
            lamstar.write(folder / "jobs", lamstar.encode("2 f a"))
            lamstar.reduce(folder / "jobs", folder / "results", server=address)
            self.assertEqual(lamstar.decode(folder / "results"), ["f (f a)"])
        finally:
            stop.set()
            server.join()
        self.assertEqual([line.split(":")[0] for line in log if "steps" in line], ["client 2"])

    def test_a_bad_address_is_an_exception(self):
        self.assertRaisesRegex(lamstar.BadInput, "tcp://", lamstar.serve, "nowhere")
