"""From a method as a config writes it to a selector for one scene."""

import ast
import os
import re
from dataclasses import dataclass
from typing import Any

from sklearn.base import clone

from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.errors import InputError, unknown
from hsbench.experiment.config.schema import MethodSpec
from hsbench.experiment.planning.result_code import selecting_code
from hsbench.fingerprints import Code, code_of_modules, code_of_object
from hsbench.fingerprints.serving import serving
from hsbench.scenes.scene import Scene
from hsbench.seeds import seed_of
from hsbench.selectors import plugins
from hsbench.selectors.base import BandSelector
from hsbench.selectors.objects import changed_options
from hsbench.selectors.options import checked_option, holds_bands
from hsbench.selectors.registry import BUILT_IN, selector_class
from hsbench.selectors.statistics.pixels import Pixels
from hsbench.settings import FROM_PYTHON, canonical_key
from hsbench.tasks import TASKS, task_of

_SET_BY_THE_RUN = {"n_bands": "bands (--bands)", "random_state": "seed (--seed)"}
_NUMBER_RANGE = re.compile(r"([\d.]+)\s*-\s*([\d.]+)")


@dataclass(frozen=True, eq=False)
class Method:
    """A selector's recipe, with band options as indices.

    ``source`` is the text of a plug-in file, and ``prototype`` a user's own object, of which copies are fitted.
    """

    name: str
    options: dict[str, Any]
    code: Code
    source: str | None = None
    prototype: BandSelector | None = None

    def build(self, n_bands: int | None = None, seed: int = 0) -> BandSelector:
        if self.prototype is not None:
            selector = clone(self.prototype)
        elif self.source is not None:
            with serving(self.code.local):
                selector = plugins.load_source(self.name, self.source)()
        else:
            selector = selector_class(self.name)()
        selector.set_params(**self.options)
        counts = {"n_bands": n_bands, "random_state": seed}
        known = selector.get_params(deep=False)
        return selector.set_params(**{k: v for k, v in counts.items() if k in known and v is not None})

    @property
    def short_name(self) -> str:
        """The name without a plug-in's folder, which must not affect seeds."""
        return self.name.rpartition(":")[2]

    def seed(self, run_seed: int, repeat: int) -> int:
        return seed_of(run_seed, "selection", self.short_name, repeat)


def bind(spec: MethodSpec, scene: Scene, counts: list[int]) -> Method:
    """The method for this scene, once its options are known to suit the scene and the band counts."""
    spec = as_written(spec, scene)
    if spec.selector is None and spec.name.startswith(FROM_PYTHON):
        raise InputError(
            f"the method '{spec.label}' was passed from Python, so a config cannot load it. "
            "Call hsbench.compare again, or save the class in a file and name it as my_file.py:MySelector."
        )
    blank = selector_class(spec.name)() if spec.selector is None else spec.selector
    try:
        options = _options(blank, spec.options, scene)
        source, code = _source_and_code(spec, blank)
        method = Method(spec.name, options, code | selecting_code(), source, spec.selector)
        _check(method, scene, counts)
    except InputError as error:
        raise InputError(f"method {spec.label}: {error}") from None
    return method


def _source_and_code(spec: MethodSpec, blank: BandSelector) -> tuple[str | None, Code]:
    if spec.selector is not None:
        return None, code_of_object(spec.selector)
    homes = {kind.__module__ for kind in type(blank).__mro__}
    inherited = code_of_modules(*(home for home in homes if home.startswith("hsbench.")))
    source, code = (None, Code()) if spec.name in BUILT_IN else plugins.read(spec.name)
    return source, code | inherited


def as_written(spec: MethodSpec, scene: Scene) -> MethodSpec:
    """An instance of a built-in method as its name and options, so that both forms give the same cells."""
    if spec.selector is None or spec.name not in BUILT_IN:
        return spec
    kind, options = type(spec.selector), changed_options(spec.selector)
    for key, value in options.items():
        options[key] = value = _as_text_if_path(checked_option(kind, key, value))
        if holds_bands(kind, key) and value is not None:
            if max(value, default=0) >= scene.n_bands:
                raise InputError(
                    f"method {spec.label}: '{key}' holds the index {max(value)}, but {scene.name} has "
                    f"{scene.n_bands} bands, and an instance counts them from 0."
                )
            options[key] = scene.band_numbers[list(value)].tolist()
    return MethodSpec.model_validate(spec.model_dump() | {"options": options | spec.options})


def spelled_out(spec: MethodSpec) -> MethodSpec:
    """The spec with every option that it left at its default, for the stored config."""
    if spec.name not in BUILT_IN:
        return spec
    kind = selector_class(spec.name)
    known = kind().get_params(deep=False)
    defaults = {k: v for k, v in known.items() if k not in _SET_BY_THE_RUN and v not in (None, ())}
    given = {canonical_key(key, known): value for key, value in spec.options.items()}
    typed = {k: v if holds_bands(kind, k) else _option_value(kind, k, v) for k, v in given.items()}
    return spec.model_copy(update={"options": defaults | {k: _as_text_if_path(v) for k, v in typed.items()}})


def _as_text_if_path(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _options(blank: BandSelector, written: dict[str, Any], scene: Scene) -> dict[str, Any]:
    """The options that differ from their defaults, so that spelling a default out changes no key."""
    kind, defaults = type(blank), blank.get_params(deep=False)
    known = [name for name in defaults if name not in _SET_BY_THE_RUN]
    options = {}
    for key, value in written.items():
        key = canonical_key(key, known)
        if key in _SET_BY_THE_RUN:
            raise InputError(f"'{key}' is set for the whole run; give it as {_SET_BY_THE_RUN[key]}.")
        if key not in known:
            raise unknown("option", key, known)
        if holds_bands(kind, key) and value is not None:
            options[key] = _band_indices(
                parse_numbers(value, f"option '{key}'", scene.numbers_by_name), scene, key
            )
        else:
            options[key] = _option_value(kind, key, value)
    return {key: value for key, value in options.items() if value != defaults[key]}


def _option_value(kind: type[BandSelector], key: str, value: Any) -> Any:
    """The first reading of ``value`` that the option accepts; the command line gives only text."""
    readings = _readings(value) if isinstance(value, str) else [value]
    for reading in readings:
        try:
            return checked_option(kind, key, reading)
        except InputError:
            continue
    return checked_option(kind, key, value)


def _readings(text: str) -> list[Any]:
    words = {"true": True, "false": False, "none": None, "null": None}
    readings: list[Any] = [words[text.lower()]] if text.lower() in words else []
    if span := _NUMBER_RANGE.fullmatch(text):
        readings.append(list(span.groups()))
    if re.fullmatch(r"[\d.eE+,\s-]+", text):
        try:
            readings.insert(0, ast.literal_eval(text.strip()))
        except (ValueError, SyntaxError):
            readings.append(text.split(","))
    return [*readings, text, text.lower()]


def _band_indices(numbers: list[int], scene: Scene, key: str) -> list[int]:
    index_of = {number: index for index, number in enumerate(scene.band_numbers.tolist())}
    if absent := set(numbers) - set(index_of):
        raise InputError(
            f"option '{key}' names band {format_numbers(absent)}, "
            f"but the bands of {scene.name} in use are {format_numbers(scene.band_numbers)}."
        )
    return [index_of[number] for number in numbers]


def _check(method: Method, scene: Scene, counts: list[int]) -> None:
    selector = method.build()
    if selector.needs_layout and not scene.is_image:
        raise InputError(
            f"it needs the image layout, and {scene.name} is a table of spectra. "
            "Give a cube or choose another method."
        )
    if selector.supervised and scene.labelled is None:
        raise InputError(
            f"it needs labels. Give {TASKS[selector.tasks[0]].given_by}, or choose a method that "
            "`hsbench methods` lists as using none."
        )
    if scene.labelled is not None:
        selector.check_task(task_of(scene).name)
    if selector.takes_count and max(counts, default=0) > scene.n_bands:
        raise InputError(
            f"{max(counts)} bands were asked for, but {scene.name} has {scene.n_bands}. Lower --bands."
        )
    for count in counts:
        method.build(min(count, scene.n_bands)).check(Pixels.of(scene))
