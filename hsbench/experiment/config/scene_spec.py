"""The data of an experiment, as a config or the data flags give it."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, PrivateAttr

from hsbench.band_numbers import format_numbers, parse_numbers
from hsbench.errors import InputError
from hsbench.scenes.loading import arguments_of, load_scene
from hsbench.scenes.scene import Scene
from hsbench.settings import FROM_PYTHON, Settings


def _band_list(written: Any) -> str | None:
    try:
        return None if written is None else format_numbers(parse_numbers(written, "drop_bands")) or None
    except InputError as error:
        raise InputError(str(error).removeprefix("drop_bands: ")) from None  # validation names the key


class SceneSpec(Settings):
    """A catalogue scene or a user's files: the arguments of ``load_scene``, and a title for tables."""

    name: str | None = None
    cube: str | None = None
    labels: str | None = None
    table: str | None = None
    label_column: str | None = None
    target_column: str | None = None
    group_column: str | None = None
    drop_bands: Annotated[str | None, BeforeValidator(_band_list)] = None
    unlabelled: int | str | None = None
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
        return (self.name or Path(self.cube or self.table or "").stem).removeprefix(FROM_PYTHON)

    def load(self) -> Scene:
        if self._scene is not None:
            return replace(self._scene)  # without its cached checksum, as the arrays may have been edited
        if self.name and self.name.startswith(FROM_PYTHON):
            raise InputError(
                f"the scene '{self.short_name}' was passed from Python, so a config cannot load it. "
                "Call hsbench.compare again, or name its files under scenes."
            )
        return load_scene(**self.model_dump(exclude={"title"}, exclude_none=True))
