"""The catalogue's data sets by name."""

from pathlib import Path

from hsbench.errors import InputError, unknown
from hsbench.scenes.catalogue.data_files import StandardFile, data_folder
from hsbench.scenes.catalogue.images import IMAGES
from hsbench.scenes.catalogue.kinds import Entry, StandardScene, StandardTiles
from hsbench.scenes.catalogue.stand_in import StandIn
from hsbench.scenes.catalogue.tables import TABLES
from hsbench.scenes.catalogue.tiles import TILES

__all__ = ["Entry", "StandardFile", "StandardScene", "data_folder"]

DEFAULT_SCENE = "indian_pines"
SCENES: dict[str, Entry] = {entry.name: entry for entry in (*IMAGES, StandIn(), *TILES, *TABLES)}


class SceneMissing(InputError):
    """A standard scene whose files have not been downloaded or added."""


def scene_names() -> list[str]:
    return list(SCENES)


def spelled(name: str | Path) -> str:
    """A name as the catalogue would write it."""
    return str(name).strip().lower().replace("-", "_").replace(" ", "_")


def standard_scene(name: str) -> Entry:
    if spelled(name) not in SCENES:
        if Path(name).suffix:
            raise InputError(f"'{name}' is not a scene's name. Give a file with --cube or --table.")
        raise unknown("scene", name, SCENES)
    return SCENES[spelled(name)]


def is_available(name: str) -> bool:
    return not standard_scene(name).missing_files


def missing(scene: Entry) -> SceneMissing:
    return SceneMissing(f"the scene {scene.name} is not in {data_folder()}. {how_to_get(scene)}")


def how_to_get(scene: Entry) -> str:
    files = scene.missing_files or scene.files
    if not files[0].urls:
        option = " --accept-different" if files[0].name.endswith(".csv") else ""
        return (
            f"No address is known for it. {' '.join(scene.sources)} Add yours with\n"
            f"  hsbench data add {scene.name} FILE{option}"
        )
    if isinstance(scene, StandardTiles):
        addresses, given = scene.sources, "FOLDER"
    else:
        addresses = [file.urls[0] for file in files]
        given = " ".join(address.rpartition("/")[2] for address in addresses)
    lines = ["Download it with", f"  hsbench data get {scene.name}", "or fetch"]
    lines += [f"  {address}" for address in addresses]
    return "\n".join([*lines, "in a browser and run", f"  hsbench data add {scene.name} {given}"])
