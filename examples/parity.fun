-- Mutual recursion, nested patterns and an endless list. Prints Cons(True,Cons(False,Cons(True,Nil))).
type Nat = Z | S(Nat);
type List a = Nil | Cons(a, List a);
type Pair a b = Pair(a, b);

letrec even = fn n. case n of (Z -> True,  S(m) -> odd m)
   and odd  = fn n. case n of (Z -> False, S(m) -> even m);

letrec map = fn f l. case l of (Nil -> Nil, Cons(x, rest) -> Cons(f x, map f rest));
letrec take = fn n l. case Pair(n, l) of (
  Pair(Z, _)                -> Nil,
  Pair(S(m), Cons(x, rest)) -> Cons(x, take m rest));

letrec numbers = Cons(Z, map (fn n. S(n)) numbers);
map even (take S(S(S(Z))) numbers)
