-- Ackermann's function on two coloured trees: Figure 8 of Cirstea and others.
type Int = Z | S(Int);
type Tree = Nil | Red(Int, Tree, Tree) | Black(Int, Tree, Tree);

letrec double = fn n. case n of (Z -> Z, S(m) -> S(S(double m)));

letrec ack = fn m n. case m of (
  Z    -> S(n),
  S(k) -> case n of (Z -> ack(k, S(Z)), S(j) -> ack(k, ack(m, j))));

let ackt = fix(fn ackt. fn t1. fn t2. case t1 of (
  Red(x1, Black(y1, tL, tR), Black(z1, sL, sR)) -> case t2 of (
    Red(x2, Black(y2, tL', tR'), Black(z2, sL', sR')) ->
      Red(ack(double x1, x2),
          Black(ack(double y1, y2), ackt(tL, tL'), ackt(tR, tR')),
          Black(ack(double z1, z2), ackt(sL, sL'), ackt(sR, sR')))),
  Black(x1, Red(y1, tL, tR), Red(z1, sL, sR)) -> case t2 of (
    Black(x2, Red(y2, tL', tR'), Red(z2, sL', sR')) ->
      Black(ack(double x1, x2),
            Red(ack(double y1, y2), ackt(tL, tL'), ackt(tR, tR')),
            Red(ack(double z1, z2), ackt(sL, sL'), ackt(sR, sR')))),
  Nil -> case t2 of (Nil -> Nil)));

let tree = Red(S(Z), Black(Z, Nil, Nil), Black(Z, Nil, Nil));
ackt tree tree
