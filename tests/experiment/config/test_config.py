from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hsbench import InputError
from hsbench.experiment.config.schema import Config
from hsbench.experiment.config.yaml_files import config_text, load_config, shipped_configs
from hsbench.settings import validated

CLEAN = "name: é\nmethods: [wlpbs, 'ig-gwo:wolves=9']\ntrain: [0.05, 0.1]\nclassifiers: [svm]\n"


def load(tmp_path, content, *overrides):
    path = tmp_path / "config.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_config(path, overrides)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n\r\n"),
        "Name: é\nMETHODS: WLPBS, ig-gwo:wolves=9\nTrain: 5%, 10%\nclassifiers: SVM\n",
        CLEAN.replace("'ig-gwo:wolves=9'", "{name: ig-gwo, wolves: '9'}"),
        CLEAN.replace("'ig-gwo:wolves=9'", "{ig-gwo: {wolves: '9'}}"),
    ],
)
def test_ordinary_variations_give_the_clean_config(tmp_path, content):
    assert load(tmp_path, content) == load(tmp_path, CLEAN)


def test_set_replaces_keys_and_reaches_into_entries(tmp_path):
    config = load(tmp_path, CLEAN, "bands=5,10", "classifiers.0.engine=libsvm", "train_per_class=20")
    assert (config.bands, config.classifiers[0].engine) == ([5, 10], "libsvm")
    assert [str(amount) for amount in config.amounts()] == ["20 per class"]


def test_commas_may_continue_an_options_list():
    config = validated(
        Config, {"methods": "fixed:bands=3,5-7,lpbs", "classifiers": "svm:C=1,1e2:gamma=.5,knn"}
    )
    assert [method.options for method in config.methods] == [{"bands": "3,5-7"}, {}]
    assert (config.classifiers[0].C, config.classifiers[0].gamma, config.classifiers[1].name) == (
        [1, 100],
        [0.5],
        "knn",
    )


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]\n" for i in range(40))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "found nothing"),
        ("methods: [wlpbs\nbands: 3", "broken YAML at line 2"),
        ("methods: wlpbs\nmethods: lpbs", "line 2 gives 'methods' a second time"),
        ("methods: wlpbs\nrepeat: 3", "Did you mean 'repeats'"),
        ("methods: wlpbs\nclassifiers: [{name: knn, neighbors: 3}]", "Did you mean 'neighbours'"),
        ("methods: wlpbs\nrepeats: true", "repeats: found true"),
        ("methods: wlpbs\nbands: []", "at least one"),
        ("bands: 3", "methods: none is given"),
        ("methods: wlpbs\nformat: 2", "newer hsbench"),
        ("methods: !!python/object/apply:os.getcwd []", "broken YAML"),
        (f"methods: wlpbs\nrepeats: 1000\nbands: {list(range(1, 600))}", "599,000 cells"),
        (BOMB, "Use fewer aliases"),
        ("a: &a [*a]", "Use fewer aliases"),
        ("[" * 5000, "levels|nesting"),
        ("#" * 300_000, "256 KB"),
        (b"\x00\x01\x02", "not YAML text"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_bad_config_is_one_error_that_names_the_file(tmp_path, content, message):
    with pytest.raises(InputError, match=message) as error:
        load(tmp_path, content)
    assert "config.yaml" in str(error.value)


values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["svm", "all", "a=b", ":x=", "blocks", ""]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "kind", "options", 1]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.parametrize("key", Config.model_fields)
@given(value=values)
def test_any_value_is_accepted_or_explained(key, value):
    try:
        assert "methods" in config_text(validated(Config, {"methods": "all", key: value}))
    except InputError as error:
        assert str(error).endswith((".", "?"))


@pytest.mark.parametrize("path", sorted(shipped_configs().rglob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_configs_survive_being_stored(path: Path, tmp_path):
    config = load_config(path)
    assert config_text(load(tmp_path, config_text(config))) == config_text(config)
