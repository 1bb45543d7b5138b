"""A halted machine in which a test plants an answer, to hear what the verifier says of it."""

from itertools import permutations, product
from random import Random

from mmix.graphbase.graph import Graph
from tests.programs.harness import runner


class Halted:
    """The memory after a right run. What is planted stays until it is overwritten."""

    def __init__(self, name, graph):
        self.runner = runner(name)
        self.machine, self.program = self.runner.machine, self.runner.program
        self.layout = self.runner.load(graph)
        self.machine.run()

    def vertex(self, v):
        return self.layout.vertices + v * self.layout.vertex.size

    def arc(self, a):
        return self.layout.arcs + a * self.layout.arc.size

    def _octa(self, value):
        if isinstance(value, str):
            return {"v": self.vertex, "a": self.arc}[value[0]](int(value[1:]))
        return value

    def _address(self, field, k):
        if field in self.layout.arc.fields:
            return self.arc(k) + self.layout.arc.fields[field]
        return self.vertex(k) + self.layout.vertex.fields[field]

    def get(self, field, k):
        return self.machine.memory.load(self._address(field, k), 8)

    def flaw(self, **changes):
        """What the verifier says once registers have new values, and fields a list or dict of them.

        The value "v3" is the address of vertex 3, and "a3" that of arc 3.
        """
        for name, values in changes.items():
            if isinstance(values, int | str):
                self.machine.set_register(self.program.register(name), self._octa(values))
                continue
            for k, value in values.items() if isinstance(values, dict) else enumerate(values):
                self.machine.memory.store(self._address(name, k), 8, self._octa(value))
        return self.runner.finish(self.layout).flaw

    def printing(self, arcs):
        """What the verifier says, had these arcs, or other tuples of vertices, been printed."""
        ends = [self.vertex(v) for arc in arcs for v in arc]
        for k, end in enumerate(ends):
            self.machine.memory.store(self.layout.workspace + 8 * k, 8, end)
        return self.flaw(OUT=self.layout.workspace + 8 * len(ends))


def linked(order):
    """The links of a list of vertices that ends with Λ."""
    return dict(zip(order, [*(f"v{v}" for v in order[1:]), 0], strict=True))


def four_vertices(count):
    rng = Random(3)
    pairs = list(product(range(4), repeat=2))
    return [Graph.from_arcs(4, rng.sample(pairs, rng.randint(2, 8))) for _ in range(count)]


def nearly_acyclic(count):
    """Digraphs whose arcs mostly go forward, so that they have several components."""
    rng = Random(1)
    for _ in range(count):
        n = rng.randint(2, 9)
        rank, density = rng.sample(range(n), n), rng.random()
        pairs = [(v, w) for v in range(n) for w in range(n)] * 2
        rng.shuffle(pairs)
        chances = [(density if rank[v] < rank[w] else 0.04) / 2 for v, w in pairs]
        yield Graph.from_arcs(
            n, [arc for arc, chance in zip(pairs, chances, strict=True) if rng.random() < chance]
        )


def all_orders(graph):
    """Every order of the roots, with every order of each vertex's arcs."""
    return product(permutations(range(graph.n)), product(*map(permutations, graph.successors())))


def ranks(roots, successors):
    pre, post = {}, {}

    def search(candidates):
        for v in candidates:
            if v not in pre:
                pre[v] = len(pre) + 1
                search(successors[v])
                post[v] = len(post) + 1

    search(roots)
    return tuple(tuple(rank[v] for v in sorted(rank)) for rank in (pre, post))
