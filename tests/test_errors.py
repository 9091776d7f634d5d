import pytest

from hsbench.errors import InputError, naming_flags


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("Give --labels or --label-column NAME.", "Give `labels` or `label_column=NAME`."),
        ("use --split blocks.", "use `split='blocks'`."),
        ("give --unlabelled -1; or not", "give `unlabelled=-1`; or not"),
        ("use train_per_class (--train-per-class).", "use train_per_class."),
        ("a--b.csv and --old.csv stay", "a--b.csv and --old.csv stay"),
        ("See 'hsbench data info --labels FILE'.", "See 'hsbench data info --labels FILE'."),
    ],
)
def test_each_door_gets_its_own_names(flags, keywords):
    assert str(InputError(flags)) == keywords
    with naming_flags():
        assert str(InputError(flags)) == flags
