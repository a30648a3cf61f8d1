"""Programs that read and write: ours on long inputs, and public ones against the `uni` of tromp/AIT."""
import hashlib
import random
import subprocess
import tempfile
from pathlib import Path

from engines import ROOT
from measure import Sample
from streams import shell
from workload import Runner, Workload

EXAMPLES = ROOT / "examples"
PRIMES = 16384
LISP_EXAMPLES = ("metacircular.lisp", "object-oriented.lisp", "arithmetic.cl", "backquote.cl", "lambdacraft.cl")


def script(text: str, answer: str) -> Runner:
    return lambda binary: shell(text, binary, "", f"^{answer}\n$")


def running_sum(count: int, command: str) -> Runner:
    return script(f"seq {count} | $program {command} | tail -1", str(count * (count + 1) // 2))


def lowercase(count: int) -> Runner:
    return script(f"head -c {count} /dev/zero | tr '\\0' Q | $program run '{EXAMPLES}/lowercase.lam' --io bytes "
                  "--engine lazy | tr -cd q | wc -c", str(count))


def scan(count: int) -> Runner:
    return script(f"head -c {count} /dev/zero | tr '\\0' a | $program run --lang regex -e '(a|b)*a(a|b)' --scan - | tail -1",
                  str(count))


def digest_of(command: str, given: bytes, expected: bytes, binary: Path) -> Sample:
    """Either machine takes the program first on standard input. An endless output is cut."""
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(given)
        return shell(f"({command} < {file.name} 2>/dev/null || true) | head -c {len(expected)} | sha256sum",
                     binary, "", f"^{hashlib.sha256(expected).hexdigest()}")


def against_uni(name: str, kind: str, given: bytes, expected: bytes, heap: str = "-xxxx") -> Workload:
    ours = f"$program run --lang {'blc' if kind == 'bits' else 'blc8'} --io {kind} --engine lazy"
    theirs = f"$program/uni {heap} {'-b' if kind == 'bits' else ''}"
    return Workload(f"lazy-{name}", lambda binary: digest_of(ours, given, expected, binary),
                    {"ait": lambda folder: digest_of(theirs, given, expected, folder)}, peers_take_turns=True)


def packed(path: Path) -> bytes:
    bits = path.read_text(encoding="ascii").strip()
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def primes_below(bound: int) -> bytes:
    return bytes(b"01"[number > 1 and all(number % divisor for divisor in range(2, int(number**0.5) + 1))]
                 for number in range(bound))


def ait(folder: Path) -> list[Workload]:
    """The self-interpreter runs the sieve."""
    sieve, interpreter = ((folder / f"bin/{name}.blc").read_bytes().strip() for name in ("primes", "uni"))
    text = random.Random(1).randbytes(3000)
    return [against_uni("primes", "bits", sieve, primes_below(PRIMES), heap=""),
            against_uni("sort", "bytes", packed(folder / "bin/sort.blc") + text, bytes(sorted(text))),
            against_uni("interpreter", "bits", interpreter + sieve, primes_below(PRIMES // 8), heap="")]


def lisp(folder: Path, ait_folder: Path, names: list[str]) -> list[Workload]:
    """The answer is what `uni` writes, so it is found only for those that will run."""
    def workload(example: str) -> Workload:
        given = packed(folder / "bin/lambdalisp.blc") + (folder / "examples" / example).read_bytes()
        expected = subprocess.run([ait_folder / "uni", "-xxxx"], input=given, capture_output=True, check=True).stdout
        return against_uni(f"lisp-{Path(example).stem}", "bytes", given, expected)

    return [workload(example) for example in LISP_EXAMPLES if not names or f"lazy-lisp-{Path(example).stem}" in names]


def compiler(folder: Path) -> Workload:
    given = packed(folder / "bin/lambda-8cc.blc") + (folder / "examples/hello.c").read_bytes()
    return against_uni("8cc", "bytes", given, (folder / "out/hello.bin").read_bytes(), heap="-xxxxxxxx")


SUMS = f"'{EXAMPLES}/sums.bohm' --io numbers"
WORKLOADS = [
    *(Workload(f"sum-1e{size}", running_sum(10**size, f"run {SUMS} --engine lazy")) for size in (6, 8)),
    *(Workload(f"lowercase-1e{size}", lowercase(10**size)) for size in (6, 8)),
    *(Workload(f"piped-sum-1e{size}", running_sum(10**size, f"encode {SUMS} | $program reduce | $program decode"))
      for size in (5, 7)),
    *(Workload(f"scan-1e{size}", scan(10**size)) for size in (6, 7)),
]
