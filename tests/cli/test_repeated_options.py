import pytest


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        (
            "select --cube cube.mat --bands 2 --bands=3",
            "--bands is given 2 times, and only the last counts: 3.",
        ),
        ("data list --format json --format table", "--format is given 2 times"),
        ("select --cube cube.mat --bands 2 --require 1 --labels labels.mat --require 2", "commas"),
    ],
)
def test_a_value_is_never_dropped_silently(hsbench, command, warning):
    assert warning in hsbench(command).stderr


def test_an_option_given_once_gets_no_warning(hsbench):
    assert hsbench("data list --format json").stderr == ""
