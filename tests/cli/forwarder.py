"""A port forwarder on loopback, whose connections a test can cut."""
import contextlib
import socket
import threading


def pump(source, destination):
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 16):
            destination.sendall(data)
    hang_up(source, destination)


def hang_up(*ends):
    for end in ends:
        with contextlib.suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)


class Forwarder:
    """It accepts at `address` even while nothing is behind it, and then closes at once."""

    def __init__(self, path):
        self.path, self.ends, self.pumps, self.refusals = str(path), [], [], 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        self.acceptor = threading.Thread(target=self.accept)

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                self.join(self.listener.accept()[0], socket.socket(socket.AF_UNIX))

    def join(self, near, far):
        if far.connect_ex(self.path):
            self.refusals += 1
            near.close()
            far.close()
            return
        near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.ends += [near, far]
        for ends in ((near, far), (far, near)):
            self.pumps.append(threading.Thread(target=pump, args=ends))
            self.pumps[-1].start()

    def cut(self):
        hang_up(*self.ends)

    def __enter__(self):
        self.acceptor.start()
        return self

    def __exit__(self, *_):
        hang_up(self.listener)
        self.acceptor.join()
        self.cut()
        for thread in self.pumps:
            thread.join()
        for end in [self.listener, *self.ends]:
            end.close()
