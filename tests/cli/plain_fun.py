"""The oracle for the fun language: random typed programs, each with a lazy meaning in Python.

A term is its text and a function from an environment to a value. An environment and the fields of a
value hold functions of no arguments. A type is a name, or a pair for an arrow.
"""
from functools import cache

DECLARATIONS = "type N = Z | S(N); type L = Nil | Cons(N, L); type P = P(N, L, Bool); type F = F(N -> N);"
TYPES = {"N": {"Z": [], "S": ["N"]}, "L": {"Nil": [], "Cons": ["N", "L"]}, "P": {"P": ["N", "L", "Bool"]},
         "Bool": {"True": [], "False": []}, "F": {"F": [("N", "N")]}}


class Mismatch(Exception):
    pass


def call(name, parts):
    return f"{name}({','.join(parts)})" if parts else name


def show(value):
    return "<function>" if callable(value) else call(value[0], [show(field()) for field in value[1:]])


def delay(meaning, environment):
    return cache(lambda: meaning(environment))


class Generator:
    def __init__(self, random):
        self.random = random
        self.names = 0

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def type(self):
        return self.random.choice([*TYPES, "N", ("N", "N"), (("N", "N"), "L")])

    def construct(self, kind, scope, size):
        name, fields = list(TYPES[kind].items())[self.random.randrange(len(TYPES[kind])) if size > 0 else 0]
        parts = [self.term(field, scope, size // len(fields) - 1) for field in fields]
        return call(name, [text for text, _ in parts]), lambda e: (name, *(delay(m, e) for _, m in parts))

    def patterns(self, kinds, depth):
        """Rows that do not overlap: for each, a pattern for each type, and the types of its variables."""
        if not kinds:
            return [([], {})]
        if kinds[0] not in TYPES or depth < 2 and (not depth or self.random.random() < 0.6):
            name = self.name()
            return [([name, *rest], {name: kinds[0], **bound}) for rest, bound in self.patterns(kinds[1:], depth)]
        return [([(name, *parts), *rest], {**inner, **outer})
                for name, fields in TYPES[kinds[0]].items()
                for parts, inner in self.patterns(fields, depth - 1)
                for rest, outer in self.patterns(kinds[1:], depth)]

    def case(self, kind, scope, size):
        subject_type = self.random.choice(list(TYPES))
        subject = self.term(subject_type, scope, size // 3)
        rows = self.patterns([subject_type], 2)
        rows = self.random.sample(rows, max(1, len(rows) - (self.random.random() < 0.15)))
        branches = [(row[0], self.term(kind, {**scope, **bound}, size // (len(rows) + 1))) for row, bound in rows]

        def text(pattern):
            return pattern if isinstance(pattern, str) else call(pattern[0], list(map(text, pattern[1:])))

        def matches(pattern, thunk, found):
            if isinstance(pattern, str):
                found[pattern] = thunk
                return True
            return thunk()[0] == pattern[0] and all(matches(p, t, found) for p, t in zip(pattern[1:], thunk()[1:]))

        def meaning(e):
            thunk = delay(subject[1], e)
            for pattern, (_, body) in branches:
                found = dict(e)
                if matches(pattern, thunk, found):
                    return body(found)
            raise Mismatch

        arms = ", ".join(f"{text(pattern)} -> {body[0]}" for pattern, body in branches)
        return f"(case {subject[0]} of ({arms}))", meaning

    def recursion(self, kind, scope, size):
        """One or two functions that count a number down by turns."""
        names = [self.name() for _ in range(self.random.randint(1, 2))]
        before = self.name()
        bodies = [(self.term(kind, scope, size // 5), self.term(kind, {**scope, before: kind}, size // 4)) for _ in names]
        count = self.term("N", scope, size // 4)
        members = [f"{name} = fn n. case n of (Z -> {zero[0]}, S(m) -> let {before} = {names[i - 1]} m in {more[0]})"
                   for i, (name, (zero, more)) in enumerate(zip(names, bodies))]

        def meaning(e, turn=0, number=None):
            value = number() if number else count[1](e)
            zero, more = bodies[turn % len(names)]
            if value[0] == "Z":
                return zero[1](e)
            return more[1]({**e, before: cache(lambda: meaning(e, turn + 1, value[1]))})

        return f"(letrec {' and '.join(members)} in {names[0]} {count[0]})", meaning

    def term(self, kind, scope, size):
        fitting = [name for name in scope if scope[name] == kind]
        choice = self.random.random() if size > 2 else 1
        if choice < 0.35:
            return (self.case if choice < 0.25 else self.recursion)(kind, scope, size)
        if choice < 0.6:
            other, name = self.type(), self.name()
            value = self.term(other, scope, size // 2)
            if choice < 0.48:
                body = self.term(kind, {**scope, name: other}, size // 2)
                return f"(let {name} = {value[0]} in {body[0]})", lambda e: body[1]({**e, name: delay(value[1], e)})
            function = self.term((other, kind), scope, size // 2)
            return f"({function[0]} {value[0]})", lambda e: function[1](e)(delay(value[1], e))
        if fitting and self.random.random() < (0.8 if size < 4 else 0.2):
            name = self.random.choice(fitting)
            return name, lambda e: e[name]()
        if kind in TYPES:
            return self.construct(kind, scope, size)
        name = self.name()
        body = self.term(kind[1], {**scope, name: kind[0]}, size - 1)
        return f"(fn {name}. {body[0]})", lambda e: lambda thunk: body[1]({**e, name: thunk})


def random_case(random):
    """A program on one line, and what it prints, or None if a match fails."""
    text, meaning = Generator(random).term(random.choice(["N", "L", "P", "Bool"]), {}, random.randrange(5, 120))
    try:
        return DECLARATIONS + text, show(meaning({}))
    except Mismatch:
        return DECLARATIONS + text, None
