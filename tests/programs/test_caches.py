"""The variants that docs/results/caches.md compares."""

from mmix import load_graph
from mmix.machine.cache import parse_cache
from tools.benchmark.caches import Variant, counted


def test_larger_vertices_and_scattered_arcs_keep_the_answer_and_the_mems_but_miss_more():
    graph, cache = load_graph("uniform(200,1000,1)"), parse_cache("2K:4:64")
    mems, misses = counted(Variant("Q"), graph, cache)
    for variant in (Variant("Q", vertex_size=64), Variant("Q", scattered=True)):
        theirs = counted(variant, graph, cache)
        assert theirs[0] == mems and theirs[1] > 1.1 * misses
