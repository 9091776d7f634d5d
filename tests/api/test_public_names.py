"""Every public name has a full docstring whose example runs."""

import doctest
import inspect

import pytest

import hsbench


@pytest.mark.parametrize("name", hsbench.__all__)
def test_the_example_runs(name, workspace):
    public = getattr(hsbench, name)
    names = dict(vars(inspect.getmodule(public)))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(public), names, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", [n for n in hsbench.__all__ if inspect.isfunction(getattr(hsbench, n))])
def test_every_parameter_is_described(name):
    function = getattr(hsbench, name)
    section = inspect.getdoc(function).partition("----------\n")[2].partition("\nReturns\n")[0]
    headings = [line.partition(" :")[0] for line in section.splitlines() if not line.startswith(" ")]
    described = {word.strip("* ") for heading in headings for word in heading.split(",")}
    assert described - {""} == set(inspect.signature(function).parameters)
