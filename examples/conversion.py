#!/usr/bin/env python3
"""Checks laws of arithmetic by conversion, as a type checker would.

PYTHONPATH=build/python python3 examples/conversion.py
"""
import lamstar

env = lamstar.Environment(prelude=True, max_steps=100_000)
env.define(r"let double = \n. plus n n")

for left, right in [("double 21", "times 6 7"), (r"\n. plus 0 n", r"\n. n"), (r"\n. plus n 1", "succ")]:
    difference = env.difference(left, right, eta=True)
    print(f"{left}  {'≠' if difference else '='}  {right}")
    if difference:
        print(difference)

square = env.parse(r"\n. times n n")
print([int(square(str(n)).normalise()) for n in range(6)])
