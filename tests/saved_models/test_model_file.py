import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsbench import InputError, load_model
from hsbench.saved_models import model_file
from tests.saved_models.trained import CENTRES, saved, toy_scene
from tests.scenes.forms import warned

FIXTURES = Path(__file__).parents[1] / "fixtures"
RELEASED = sorted(FIXTURES.glob("model-format-*/*.hsb"))


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    with zipfile.ZipFile("changed.hsb", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return "changed.hsb"


def as_npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_released_model_predicts_as_it_did(path):
    with np.load(path.with_name("expected.npz")) as expected:
        predicted = load_model(path).predict(expected["spectra"], wavelengths=CENTRES)
        np.testing.assert_allclose(predicted, expected[path.stem], rtol=1e-9)


def test_every_format_has_its_fixtures():
    assert {path.parent.name for path in RELEASED} == {
        f"model-format-{n + 1}" for n in range(model_file.FORMAT)
    }


def test_the_same_model_gives_the_same_file(toy, workspace):
    assert saved(toy_scene(toy)).read_bytes() == saved(toy_scene(toy), name="again.hsb").read_bytes()


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


def test_pickles_are_never_loaded(workspace):
    Path("trap.hsb").write_bytes(pickle.dumps(Trap()))
    with pytest.raises(InputError, match="not an hsbench model"):
        load_model("trap.hsb")
    with pytest.raises(InputError, match="does not hold the numbers"):
        load_model(packed(members_of(RELEASED[0]) | {"arrays/0.npy": as_npy(np.array([Trap()]))}))
    assert not Path("sprung").exists()


def test_later_formats_and_oversized_files_are_refused(workspace, monkeypatch):
    members = members_of(RELEASED[0])
    later = json.dumps(json.loads(members["model.json"]) | {"format": 99})
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        load_model(packed(members | {"model.json": later}))
    claiming = members["arrays/0.npy"].replace(b",), }        ", b"00000000,), }")
    with pytest.raises(InputError, match="does not hold the numbers"):
        load_model(packed(members | {"arrays/0.npy": claiming}))
    monkeypatch.setattr(model_file, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="takes 2 MB, and the limit is 1 MB"):
        load_model(packed(members | {"arrays/0.npy": bytes(2**21)}))


def outcome(path):
    spectra = np.load(RELEASED[0].with_name("expected.npz"))["spectra"]
    try:
        return warned(load_model(path).predict, spectra, wavelengths=CENTRES)[0]
    except InputError:
        return None


@given(st.sampled_from(RELEASED), st.integers(0, 10**6), st.integers(0, 255), st.booleans())
def test_changed_bytes_are_noticed_or_harmless(workspace, path, position, byte, cut):
    content = bytearray(path.read_bytes())
    content[position % len(content)] = byte
    Path("changed.hsb").write_bytes(content[: position % len(content)] if cut else content)
    predicted = outcome("changed.hsb")
    assert predicted is None or np.array_equal(predicted, outcome(path))


@settings(max_examples=150)
@given(st.sampled_from(RELEASED), st.data())
def test_arrays_that_do_not_fit_give_an_error_and_no_crash(workspace, path, data):
    members = members_of(path)
    name = data.draw(st.sampled_from(sorted(set(members) - {"model.json"})))
    array = np.load(io.BytesIO(members[name]))
    changes = [
        array[:-1],
        array[..., :-1],
        array[::-1],
        array.T,
        array * 0,
        -array,
        array + 10**6,
        array[None],
    ]
    predicted = outcome(packed(members | {name: as_npy(changes[data.draw(st.integers(0, 7))])}))
    assert predicted is None or predicted.shape == (48,)
