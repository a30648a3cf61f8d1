"""Terms on which sharing wins, with and without a certificate of levels; and sharing on two threads."""
import re
from dataclasses import replace
from pathlib import Path

from engines import NUMBERS, ROOT
from measure import Sample, measure
from needed import parts
from streams import shell
from workload import Runner, Workload, lamstar

TRUE = r"\\x\.\\y\.x"
FUSION = r"{} 2 (\x t f. x f t) (\t f. t)"
PARITY = (r"let succ = \n f x. f (n f x); mul = \m n f. m (n f) in "
          r"{} (\f i. mul (f (succ i)) i) (\u. 1) 1 (\p a b. p b a) (\a b. a)")
TREES = (ROOT / "bench/programs/trees.bohm").read_text(encoding="utf-8")


def counting(text: str, answer: str, *options: str) -> Runner:
    def run(binary: Path) -> Sample:
        sample = lamstar(text, f"^{answer}\n", "--engine", "sharing", "--stats", *options)(binary)
        interactions, betas = (int(re.findall(rf"\n{name}: (\d+)", sample.printed)[0]) for name in ("interactions", "beta_steps"))
        return replace(sample, note=f"{interactions:,} interactions, {interactions / betas:.1f} for a β-step")

    return run


def numeral(value: int) -> str:
    return r"\s.\z." + "(s " * value + "z" + ")" * value


def modexp(size: int) -> Workload:
    """N^N mod 13, as a tuple of 13 numerals that is turned N^N times. BOHM reads the same text."""
    text = (rf"def n = {numeral(size)};; def m = {numeral(13)};; def I = \d.d;;" "\n"
            r"def table = (m \c.\d.(c \e.(d \f.\g.(f (e f g)) e)) \c.(c \s.\z.z));;" "\n"
            r"def turn = (m \d.\e.\f.(d \g.(e g f)) I \d.\e.(e d));;" "\n"
            r"(table \c.(n n turn (m \d.\e.d I I)) \k.k+1 0);;" "\n")
    peers: dict[str, Runner] = {"bohm": lambda binary: measure([binary], text, rf">  {size**size % 13}\n")}
    return Workload(f"sharing-modexp-{size}", counting(text, str(size**size % 13), "--lang", "bohm"), peers if size <= 6 else {},
                    peers_take_turns=True)


def lennart(path: Path) -> Workload:
    return Workload("sharing-lennart", counting(path.read_text(encoding="utf-8"), r"\\x\.\\y\.y"))


def against_hvm(name: str, ours: Runner, theirs: str, answer: str) -> Workload:
    """The peer runs its own file for the same task, on two threads."""
    return Workload(f"auto-{name}", ours,
                    {"hvm": lambda folder: measure([folder / "clang/main", folder / f"bench/{theirs}.hvm4", "-T2"], "", answer)},
                    peers_take_turns=True)


def negations(size: int, theirs: str) -> Workload:
    """This negation does not fuse."""
    return against_hvm(f"negations-{size}", lamstar(rf"{size} 2 (\b. b (\t f. f) (\t f. t)) (\t f. t)", f"^{TRUE}\n$"),
                       theirs, r"^λa\.λb\.a")


def evens(times: int) -> Workload:
    ours = lamstar(f"{TREES} (evens {times} (unary 10000000))", rf"^\[1(,1){{{times - 1}}}\]\n$", "--lang", "bohm")
    return against_hvm(f"evens-{times}", ours, f"par/even_t{times:02}", rf"^(\D*1n){{{times}}}")


def fibonacci(units: int) -> Runner:
    return lamstar(f"{(ROOT / NUMBERS).read_text(encoding='utf-8')} (fib 32)", "^2178309\n$",
                   "--lang", "bohm", "--engine", "sharing", "--units", str(units))


WORKLOADS = [
    *(Workload(f"fusion-{size}", counting(FUSION.format(size), TRUE)) for size in (1000, 10000)),
    Workload("fusion-10000-off", counting(FUSION.format(10000), TRUE, "--levels", "off")),
    *(Workload(f"parity-{size}", counting(PARITY.format(size), TRUE)) for size in (100, 1000)),
    modexp(6),
    modexp(10),
    Workload("piped-tower", lambda binary: shell("$program encode | $program reduce | $program decode", binary,
                                                 r"16 2 2 (\x.x) (\x.x)", r"^\\x\.x\n$")),
    Workload("sharing-threads", fibonacci(2), baseline=fibonacci(1)),
    Workload("net-lambda-threads", parts(False, "--engine", "net", "--units", "2"), baseline=parts(False, "--engine", "net")),
    negations(4, "par/cnots_04"),
    negations(16, "par/cnots_16"),
    negations(24, "par/cnots_24"),
    evens(2),
    evens(4),
    against_hvm("spins", lamstar(f"{TREES} (spins 8 500000)", r"^(\D*0){256}\]{8}\n$", "--lang", "bohm"),
                "par/spin_tree", r"^(\D*0){256}"),
]
