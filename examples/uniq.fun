-- Drops each line that repeats the one before it.
--   printf 'a\na\nb\n' | lamstar run examples/uniq.fun --io lines
type List a = Nil | Cons(a, List a);

letrec same = fn a b. case a of (
    Nil -> case b of (Nil -> True, Cons(_, _) -> False),
    Cons(x, xs) -> case b of (
        Nil -> False,
        Cons(y, ys) -> case x == y of (True -> same xs ys, False -> False)));

letrec after = fn last lines. case lines of (
    Nil -> Nil,
    Cons(line, rest) -> case same last line of (
        True -> after last rest,
        False -> Cons(line, after line rest)));

fn lines. case lines of (Nil -> Nil, Cons(line, rest) -> Cons(line, after line rest))
