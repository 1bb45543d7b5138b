"""The problems that `%! computes` can name. Each reads an answer from memory and verifies it.

To add one, put a subclass of Answer with a `name` of its own in the folder for its kind of input.
"""

import importlib
import pkgutil

from mmix.problems.answer import Answer


def _discover() -> dict[str, type[Answer]]:
    found = {
        value.name: value
        for module in pkgutil.walk_packages(__path__, f"{__name__}.")
        for value in vars(importlib.import_module(module.name)).values()
        if isinstance(value, type) and issubclass(value, Answer) and "name" in vars(value)
    }
    return dict(sorted(found.items()))


PROBLEMS = _discover()
