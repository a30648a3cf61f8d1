"""The oracle for nets: random rules and nets, and the calculus of the net paper's §3, step by step.

A name is a string, and an agent is a tuple of its number and its ports.
"""
import itertools

AGENTS = 7


def show(term):
    if isinstance(term, str):
        return term
    return f"A{term[0]}" + (f"({','.join(map(show, term[1:]))})" if term[1:] else "")


def show_equations(equations):
    return ", ".join(f"{show(one)} ~ {show(other)}" for one, other in equations)


def random_equations(random, arities, once, size):
    """Each of `once` occurs once, and each other name twice."""
    names, fresh = list(once), (f"w{i}" for i in itertools.count())

    def term(depth):
        if depth and random.random() < 0.6:
            agent = random.randrange(len(arities))
            return (agent, *(term(depth - 1) for _ in range(arities[agent])))
        if names and random.random() < 0.7:
            return names.pop(random.randrange(len(names)))
        names.append(next(fresh))
        return names[-1]

    equations = [(term(2), term(2)) for _ in range(size)]
    while names:
        name = names.pop()
        equations.append((name, term(random.randrange(2))))
    return equations


def reduce(rules, equations):
    """Returns the environment and the number of interactions, or None after too many."""
    environment, count = {}, 0
    while equations and count < 300:
        one, other = equations.pop()
        if isinstance(other, str) or (not isinstance(one, str) and one[0] > other[0]):
            one, other = other, one
        if isinstance(one, str) and one in environment:
            equations.append((environment.pop(one), other))
        elif isinstance(one, str):
            environment[one] = other
        elif one[0] == other[0]:
            count += 1
            equations.extend(zip(one[1:], other[1:]))
        else:
            count += 1
            ports = {f"p{i}": port for i, port in enumerate(one[1:] + other[1:])}

            def build(term):
                if isinstance(term, str):
                    return ports.get(term, f"{term}.{count}")
                return (term[0], *map(build, term[1:]))

            equations.extend((build(a), build(b)) for a, b in rules[one[0], other[0]])
    return None if equations else (environment, count)


def random_case(random):
    """A program, the line that it prints, and its interactions; or None."""
    arities = [0, 1, 2, *(random.choice([0, 1, 2, 3, 5]) for _ in range(AGENTS - 3))]
    rules, text = {}, ""
    for one, other in itertools.combinations_with_replacement(range(AGENTS), 2):
        ports = [f"p{i}" for i in range(arities[one] + arities[other])]
        sides = [(one, *ports[:arities[one]]), (other, *ports[arities[one]:])]
        rules[one, other] = (list(zip(sides[0][1:], sides[1][1:])) if one == other else
                             random_equations(random, arities[:other], ports, random.randrange(2)))
        random.shuffle(sides)
        text += f"{show(sides[0])} >< {show(sides[1])} => {show_equations(rules[one, other])}; "
    net = [("r", (AGENTS, "a", "b", "c")), *random_equations(random, arities, "abc", 3)]
    outcome = reduce(rules, list(net))
    if not outcome:
        return None
    environment, local = outcome[0], {}

    def collect(term):
        while isinstance(term, str) and term in environment:
            term = environment[term]
        if isinstance(term, str):
            number = local.setdefault(term, len(local))
            return f"<{chr(ord('a') + number % 26)}{number // 26 + 1}>"
        return (term[0], *map(collect, term[1:]))

    return f"{text}{show_equations(net)}; r", show(collect("r")), outcome[1]
