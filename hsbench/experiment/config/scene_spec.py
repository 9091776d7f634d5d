"""The data of an experiment, as a config or the data flags give it."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, PrivateAttr

from hsbench.band_numbers import format_numbers, may_name_bands, parse_numbers
from hsbench.errors import InputError
from hsbench.scenes.image_sets.pairing import set_name
from hsbench.scenes.loading import arguments_of, load_scene
from hsbench.scenes.preprocessing.steps import steps_text
from hsbench.scenes.scene import Scene
from hsbench.settings import FROM_PYTHON, Settings


def _band_list(written: Any) -> str | None:
    """Numbers in their shortest form. Names wait for the scene."""
    parts = written if isinstance(written, list | tuple) else [written]
    if any(isinstance(part, str) and may_name_bands(part) for part in parts):
        return ",".join(map(str, parts))
    try:
        return None if written is None else format_numbers(parse_numbers(written, "drop_bands")) or None
    except InputError as error:
        raise InputError(str(error).removeprefix("drop_bands: ")) from None  # validation names the key


def _files(written: Any) -> Any:
    """One name, or a list of several."""
    if not isinstance(written, list | tuple):
        return written
    if not written or not all(isinstance(item, str | Path) for item in written):
        raise InputError(f"found {written!r:.60}, but it takes a file, a pattern or a list of them.")
    return str(written[0]) if len(written) == 1 else [str(item) for item in written]


def _as_values(written: Any) -> Any:
    if isinstance(written, bool):
        raise InputError(
            f"found {str(written).lower()}, as YAML reads a bare yes or no. Put the value in quotes."
        )
    if isinstance(written, list | tuple):
        return [str(item) for item in written]
    return str(written) if isinstance(written, float) else written


Files = Annotated[str | list[str] | None, BeforeValidator(_files)]


class SceneSpec(Settings):
    """A catalogue scene or a user's files: the arguments of ``load_scene``, and a title for tables."""

    name: str | None = None
    cube: Files = None
    labels: Files = None
    table: str | None = None
    label_column: str | None = None
    target: Files = None
    target_column: str | None = None
    group_column: str | None = None
    drop_bands: Annotated[str | None, BeforeValidator(_band_list)] = None
    unlabelled: Annotated[int | str | list[str] | None, BeforeValidator(_as_values)] = None
    white: Files = None
    dark: Files = None
    no_data: Annotated[int | str | None, BeforeValidator(_as_values)] = None
    wavelength_unit: str | None = None
    band_columns: str | list[str] | None = None
    spectra_in: str | None = None
    preprocess: Annotated[str | None, BeforeValidator(steps_text)] = None
    title: str | None = None
    _scene: Scene | None = PrivateAttr(default=None)

    @classmethod
    def _expand(cls, written: Any) -> Any:
        if isinstance(written, dict):
            written = {
                key: str(value) if isinstance(value, Path) else value for key, value in written.items()
            }
        if (
            isinstance(written, dict)
            and written.get("name")
            and (written.get("cube") or written.get("table"))
        ):
            return {"title": written["name"], **written, "name": None}
        return {"name": written} if isinstance(written, str) else written

    @classmethod
    def of_scene(cls, scene: Scene) -> "SceneSpec":
        """The spec of a scene that is already loaded. It names the scene's files, if it has any."""
        arguments = arguments_of(scene) or {"name": FROM_PYTHON + scene.name}
        spec = cls.model_validate(dict(arguments))
        spec._scene = scene
        return spec

    @property
    def short_name(self) -> str:
        if self.cube:
            return set_name([self.cube] if isinstance(self.cube, str) else self.cube)
        return (self.name or Path(self.table or "").stem).removeprefix(FROM_PYTHON)

    def load(self) -> Scene:
        if self._scene is not None:
            return replace(self._scene)  # without its cached checksum, as the arrays may have been edited
        if self.name and self.name.startswith(FROM_PYTHON):
            raise InputError(
                f"the scene '{self.short_name}' was passed from Python, so a config cannot load it. "
                "Call hsbench.compare again, or name its files under scenes."
            )
        return load_scene(**self.model_dump(exclude={"title"}, exclude_none=True))
