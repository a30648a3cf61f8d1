"""Feeds `lamstar reduce ADDRESS --receive pull` from a plain socket, one line of the text form a message."""
import sys

import zmq

with zmq.Context() as context, context.socket(zmq.PUSH) as socket:
    socket.connect(sys.argv[1])
    for line in ("job 1", "terminal root+", "root+ <- x+ q", "root+ <- x- p w(0,0)", "done"):
        socket.send_string(line)
