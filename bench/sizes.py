"""Each engine at one size and at ten times that."""
from typing import Callable

from workload import Runner, Workload, lamstar


def depth(engine: str) -> Callable[[int], Runner]:
    """A recursion that is not a tail call."""
    return lambda size: lamstar(f"(rec f = \\n.if n == 0 then 0 else 1 + (f n-1) {size})", rf"^{size}\n$",
                                "--lang", "bohm", "--engine", engine)


def identities(engine: str) -> Callable[[int], Runner]:
    return lambda size: lamstar(rf"{size} (\x.x) (\x.x)", r"^\\x\.x\n$", "--engine", engine)


def numeral(size: int) -> Runner:
    return lamstar(str(size), rf"^{size}\n$", "--print", "nat", "--engine", "stream")


def net_depth(size: int) -> Runner:
    return lamstar(f"f(r) >< (int n) | n == 0 => r ~ 0 | _ => Add(r, 1) ~ a, f(a) ~ n - 1; f(r) ~ {size}; r",
                   rf"^{size}\n$", "--lang", "inet")


def matches(size: int) -> Runner:
    return lamstar("(S x -> x) (S (" * size + "Z" + "))" * size, "^Z\n$", "--lang", "rho")


WORKLOADS = [Workload(f"{name}-1e{exponent}", runner(10**exponent)) for name, runner, usual in (
    ("stream-numeral", numeral, 5), ("stream-depth", depth("stream"), 5), ("sharing-depth", depth("sharing"), 6),
    ("lazy-depth", depth("lazy"), 6), ("net-depth", net_depth, 6), ("token-identities", identities("token"), 5),
    ("sam-identities", identities("sam"), 5), ("rho-matches", matches, 4)) for exponent in (usual, usual + 1)]
