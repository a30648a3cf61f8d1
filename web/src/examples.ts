import sieve from "../../examples/sieve.in";
import byThree from "../../examples/by_three.fa";
import choices from "../../examples/choices.rho";
import factorial from "../../examples/factorial.plcr";
import parity from "../../examples/parity.fun";
import quicksort from "../../examples/quicksort.bohm";

/** Its members are the names of the form's controls, as in a link. */
export type Example = Readonly<Record<string, string>> & { title: string; lang: string; program: string };

const lambda = (title: string, program: string, more = {}): Example => ({ title, lang: "lambda", program, ...more });

export const examples: readonly Example[] = [
  lambda("Two times three", "-- The prelude defines the usual names.\ntimes 2 3"),
  lambda("Each β-step", "S K K a", { view: "steps" }),
  lambda(
    "Definitions in any order",
    "even = \\n -> if (isZero n) true (odd (pred n))\nodd = \\n -> if (isZero n) false (even (pred n))\n\nmap even (upTo 3)",
  ),
  lambda("Negate 2^1000 times", "-- Only optimal reduction finishes this.\nflip = \\b t f. b f t\n\n1000 2 flip true"),
  lambda("What sharing saves", "-- 2^12 negations, in each order.\nflip = \\b t f. b f t\n\n12 2 flip true", { view: "costs" }),
  lambda("The stream machine", "(\\x.x x) (\\y.y)", { view: "machine" }),
  lambda("A sharing graph", "(\\f.f (f a)) (\\x.(\\y.y) x)", { view: "machine", engine: "sharing" }),
  { title: "Quicksort", lang: "bohm", program: `${quicksort}\n(quicksort (genlist 10));;` },
  { title: "Factorial", lang: "pelcr", program: factorial },
  { title: "A sieve of agents", lang: "inet", program: sieve },
  { title: "Rules that all apply", lang: "rho", program: choices },
  { title: "An endless list", lang: "fun", program: parity },
  { title: "A term in bits", lang: "blc", program: "01 00011010 0000011100111010" },
  { title: "Successors", lang: "nat", program: "succ (succ 3)" },
  { title: "The first words", lang: "regex", program: "a(b|cd)*" },
  { title: "Multiples of three", lang: "automaton", program: byThree },
];
