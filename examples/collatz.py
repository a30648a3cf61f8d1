#!/usr/bin/env python3
"""Gives a program a primitive in Python, passes it data, and takes data back.

PYTHONPATH=build/python python3 examples/collatz.py
"""
import lamstar

env = lamstar.Environment(lang="bohm")


@env.primitive
def step(n: int) -> int:
    return 3 * n + 1 if n % 2 else n // 2


env.define(r"def orbit = rec go = \n.if n == 1 then [1] else [n | (go (step n))];;")
print(env.parse("orbit")(6).normalise().to_python())
