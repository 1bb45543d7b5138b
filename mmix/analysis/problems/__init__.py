"""The problems that `%! computes` can name. Each reads an answer from memory and verifies it."""

from mmix.analysis.problems.answer import Answer
from mmix.analysis.problems.forest import DepthFirstForest
from mmix.analysis.problems.marks import QuickSearch
from mmix.analysis.problems.strong import StrongComponents
from mmix.analysis.problems.weak import WeakComponents

PROBLEMS: dict[str, type[Answer]] = {
    "quick-search": QuickSearch,
    "depth-first-forest": DepthFirstForest,
    "strong-components": StrongComponents,
    "weak-components": WeakComponents,
}
