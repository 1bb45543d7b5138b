"""The fixtures are those of the experiments themselves."""

from tests.analysis.experiments.conftest import cache, indegree, one_font_list, run

__all__ = ["cache", "indegree", "one_font_list", "run"]
