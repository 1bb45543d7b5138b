"""The commands share one set of options, as keywords and as flags."""

import importlib
import inspect
from dataclasses import fields

import pytest

import mmix
from mmix.analysis.options import CLAIMS, READING, Options

FUNCTIONS = ("count", "check", "compare", "experiment", "prove", "demo")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_and_its_command_take_the_same_shared_options(name):
    shared = {field.name for field in fields(Options)}
    keywords = shared & inspect.signature(getattr(mmix, name)).parameters.keys()
    command = importlib.import_module(f"mmix.cli.{name}").command
    assert keywords == shared & {parameter.name for parameter in command.params}
    assert keywords >= set(CLAIMS)
    assert (keywords >= set(READING)) == (name in ("count", "compare", "demo"))


def test_an_option_that_a_function_does_not_take_is_refused_and_not_ignored():
    with pytest.raises(TypeError, match=r"prove\(\) got an unexpected keyword argument 'cache'"):
        mmix.prove("Q", cache="1K:2:16")


def test_the_options_that_were_given_can_be_written_as_flags():
    options = Options(undirected=True, computes=["a", "b"], problem=len, with_files=["x", "y"])
    flags = options.flags(["undirected", "engine", *CLAIMS])
    assert flags == ["--undirected", "--computes", "a,b", "--with", "x", "--with", "y"]
