"""A frontend in Python, on the wire format alone: it has the machine add up Roman numerals.

    protoc -I streams/wire --python_out=examples lamstar.proto
    lamstar reduce tcp://127.0.0.1:5555 | lamstar decode &
    python3 examples/roman.py tcp://127.0.0.1:5555 XIV MCMXCIV

A number is the level of a q, less one. A generator of lift e, composed with it, adds e - 1.
"""
import struct
import sys
import zlib

import lamstar_pb2 as wire
import zmq

VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
PLUS, MINUS = 0, 1
Q, W = 1, 2
PATIENCE_MS = 30_000


def lifts_of(numeral: str) -> list[int]:
    """A digit before a greater one is taken away, by as many predecessors, after all the rest."""
    values = [VALUES[digit] for digit in numeral]
    pairs = list(zip(values, values[1:] + [0]))
    return ([value + 1 for value, following in pairs if value >= following]
            + [0] * sum(value for value, following in pairs if value < following))


def add_action(frame: wire.Frame, target: int, source: int, letter: list[int]) -> None:
    frame.kinds.append(wire.ACTION)
    frame.sides.extend([target, source])
    frame.lengths.append(len(letter) // 3)
    frame.letters.extend(letter)


def job(number: int, numeral: str) -> wire.Frame:
    """Zero, and a chain of cuts that each compose it with one generator. Node 0 is the result."""
    frame = wire.Frame(job=number, begin=wire.Begin(reading="nat", origin=numeral),
                       kinds=[wire.TERMINAL], sides=[2 * 0 + PLUS], labels=[""],
                       done=wire.Outcome(status=wire.OK))
    node, letter = 1, [Q, 0, 1]
    for lift in lifts_of(numeral):
        cut, following = node + 1, node + 2
        add_action(frame, 2 * cut + PLUS, 2 * node + PLUS, letter)
        add_action(frame, 2 * cut + MINUS, 2 * following + MINUS, [W, lift, 0])
        node, letter = following, []
    add_action(frame, 2 * 0 + PLUS, 2 * node + PLUS, letter)
    return frame


def with_header(frame: wire.Frame) -> bytes:
    body: bytes = frame.SerializeToString()
    header = struct.pack("<4sIII", b"\x89LSA", 1, len(body), zlib.crc32(body))
    return header + struct.pack("<I", zlib.crc32(header)) + body


def main(address: str, *numerals: str) -> None:
    if strangers := set("".join(numerals)) - set(VALUES):
        sys.exit(f"roman: {min(strangers)} is not a Roman digit")
    frames = [job(number, numeral) for number, numeral in enumerate(numerals, 1)]
    actions = sum(len(frame.lengths) for frame in frames)
    frames.append(wire.Frame(end=wire.End(actions=actions)))
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.linger = 0
        socket.connect(address)
        for sequence, frame in enumerate(frames):
            frame.sequence = sequence
            socket.send(with_header(frame))
            if not socket.poll(PATIENCE_MS):
                sys.exit("roman: the reader does not answer")
            reply = wire.Reply.FromString(socket.recv())
            if reply.error or reply.closed:
                sys.exit(f"roman: {reply.error or 'the reader wants no more'}")
        if not reply.confirmed or reply.actions != actions:
            sys.exit("roman: the reader has not confirmed the count")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit("usage: roman.py ADDRESS NUMERAL...")
    main(*sys.argv[1:])
