"""``hsbench data``: the standard scenes, and a look inside any file."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsbench.cli.data_options import band_options, label_options, reading_options
from hsbench.cli.messages import say

if TYPE_CHECKING:
    from hsbench.scenes.catalogue.entries import StandardFile

_format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "json"], case_sensitive=False),
    default="table",
    show_default=True,
    help="How to print.",
)


@click.group()
def data() -> None:
    """List, download and add the standard scenes, or describe a file."""


@data.command("list")
@_format_option
def list_scenes(output_format: str) -> None:
    """List the standard scenes, and which of them are here."""
    from hsbench.scenes.catalogue.entries import SCENES, data_folder
    from hsbench.scenes.describing import summarise
    from hsbench.scenes.reading.file_arrays import format_shape
    from hsbench.scenes.reading.limits import format_size

    scenes = [summarise(scene) for scene in SCENES.values()]
    if output_format == "json":
        click.echo(json.dumps(scenes, indent=2))
        return
    rows = [
        [
            scene["name"],
            format_shape(scene["shape"]),
            scene["n_classes"] or "quantity",
            format_size(scene["bytes"]),
            scene["status"],
        ]
        for scene in scenes
    ]
    click.echo(_table(rows, ["scene", "shape (bands last)", "classes", "size", "status"]))
    click.echo(f"\nFolder: {data_folder()} (HSBENCH_DATA sets another)")
    click.echo(
        "'hsbench data get NAME' downloads a scene; 'hsbench data info NAME' shows its classes and credit."
    )


@data.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option(
    "--mirror",
    "mirrors",
    metavar="URL",
    multiple=True,
    help="A web folder with the files, used instead of the known sites.",
)
def get(names: tuple[str, ...], mirrors: tuple[str, ...]) -> None:
    """Download standard scenes, checking each file's SHA-256."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TaskID, TimeRemainingColumn

    from hsbench.scenes.catalogue.downloads import download_scene
    from hsbench.scenes.catalogue.entries import standard_scene

    scenes = [standard_scene(name) for name in names]
    console = Console(stderr=True)
    columns = ("{task.description}", BarColumn(), DownloadColumn(), TimeRemainingColumn())
    bars = Progress(*columns, console=console, disable=not console.is_terminal)
    tasks: dict[str, TaskID] = {}

    def show(file: "StandardFile", received: int) -> None:
        if file.name not in tasks:
            tasks[file.name] = bars.add_task(file.name, total=file.size)
        bars.update(tasks[file.name], completed=received)

    with bars:
        fetched = [download_scene(scene.name, mirrors, show) for scene in scenes]
    for scene, files in zip(scenes, fetched, strict=True):
        click.echo(f"{scene.name} is {'ready' if files else 'already here'}. Credit: {scene.credit}")


@data.command()
@click.argument("name")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--accept-different", is_flag=True, help="Take a copy with another checksum. Every result will say so."
)
def add(name: str, files: tuple[str, ...], accept_different: bool) -> None:
    """Add a standard scene from files downloaded by hand, or from a folder that holds them."""
    from hsbench.scenes.catalogue.downloads import add_files
    from hsbench.scenes.catalogue.entries import standard_scene

    for path in add_files(name, files, accept_different=accept_different):
        click.echo(f"Added {path}")
    scene = standard_scene(name)
    for file in scene.missing_files:
        click.echo(f"{scene.name} still needs {file.name}: {(file.urls or scene.sources)[0]}")
    if not scene.missing_files:
        remark = (
            "; results will say that it is not the standard file" if scene.status == "different copy" else ""
        )
        click.echo(f"{scene.name} is ready{remark}.")


@data.command()
@click.argument("sources", metavar="FILE[:variable]...|NAME", nargs=-1, required=True)
@click.option(
    "--preview",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Draw the image under its labels, and each class's mean spectrum, as .png or .pdf.",
)
@label_options
@reading_options
@band_options
@_format_option
def info(sources: tuple[str, ...], output_format: str, **options: Any) -> None:
    """Describe a file or a standard scene: arrays, wavelengths, dead bands and classes.

    With labels, other options or several images, also show the data as a run would get them.
    """
    from hsbench.api.previewing import facts_about

    facts = facts_about(sources, **options)
    click.echo(json.dumps(facts, indent=2) if output_format == "json" else "\n\n".join(_report(facts)))
    if options["preview"]:
        say(f"Wrote {options['preview']}")


def _report(facts: dict[str, Any]) -> Iterator[str]:
    if "file" in facts or "title" in facts:
        yield from _paragraphs(facts)
    if "read" in facts:
        yield _table([row for row in _scene_rows(facts["read"]) if row[1] not in (None, "")], [])
        yield from _classes(facts["read"])


def _scene_rows(scene: dict[str, Any]) -> Iterator[list[object]]:
    from hsbench.band_numbers import format_numbers

    centres, unit = scene["wavelengths"], "pixels" if scene["images"] else "spectra"
    yield ["read as", scene["name"]]
    yield ["images", f"{scene['images']:,}" if scene["images"] > 1 else None]
    yield [f"{unit} in use", f"{scene['in_use']:,} of {scene['pixels']:,}"]
    yield ["labelled", None if scene["labelled"] is None else f"{scene['labelled']:,}"]
    yield ["groups", f"{scene['groups']:,}, by {scene['grouped_by']}" if "groups" in scene else None]
    yield [
        "bands in use",
        f"{scene['n_bands']}, {min(centres):g} to {max(centres):g} nm" if centres else scene["n_bands"],
    ]
    yield ["bands left out", format_numbers(scene["dropped_bands"])]
    if target := scene.get("target"):
        yield [
            "target",
            f"{target['name']}: {target['min']:g} to {target['max']:g}, median {target['median']:g}",
        ]


def _paragraphs(facts: dict[str, Any]) -> Iterator[str]:
    from hsbench.scenes.reading.file_arrays import format_shape

    if "shapes" in facts:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in facts["shapes"].items())
        yield (
            _printable(f"{facts['file']}: {kinds or 'no shapes'}") + "\n" + _printable(facts["extent"] or "")
        )
    elif "file" in facts:
        remark = "" if facts["arrays"] or facts.get("columns") else ", with no arrays of real numbers"
        yield f"{facts['file']}: {facts['format']}{remark}"
    else:
        title = f"{facts['title']} ({facts['name']}, {format_shape(facts['shape'])}): {facts['status']}"
        yield "\n".join([title, f"Credit: {facts['credit']}", *facts["urls"], *facts["notes"]])
    scalars = [
        array for array in facts.get("arrays", []) if set(array["shape"]) <= {1} and "classes" not in array
    ]
    if scalars:
        yield _table([[array["name"], "=", array.get("min", "")] for array in scalars], [])
    for array in (array for array in facts.get("arrays", []) if array not in scalars):
        yield _table([row for row in _array_rows(array) if row[1] not in (None, "")], [])
        yield from _classes(array)
    for column in facts.get("columns", []):
        remark = " (not a band)" if facts.get("arrays") else ""
        yield f"Column '{_printable(column['name'])}'{remark}: {column['distinct']:,} different values"
        yield from _classes(column)
    yield from _classes(facts)


def _array_rows(array: dict[str, Any]) -> Iterator[list[object]]:
    from hsbench.band_numbers import format_numbers
    from hsbench.scenes.reading.file_arrays import format_shape

    yield ["array", array.get("name")]
    yield ["shape", format_shape(array["shape"])]
    if "read_as" in array:
        yield ["read as", f"{format_shape(array['read_as'])} (rows×columns×bands)"]
    yield ["type", array["type"]]
    if array.get("min") is not None:
        yield ["range", f"{array['min']:.7g} to {array['max']:.7g}"]
    yield ["no-data value", array.get("no_data")]
    yield ["georeferencing", array.get("georeferencing")]
    if "n_bands" in array:
        centres = array["wavelengths"]
        yield ["bands", array["n_bands"]]
        yield ["wavelengths", f"{min(centres):g} to {max(centres):g} nm" if centres else "not given"]
        yield ["listed as bad", format_numbers(array["bad_bands"])]
        yield ["dead bands", format_numbers(array["dead_bands"]) or "none"]
        yield ["invalid pixels", f"{array['invalid_pixels']:,}"]


def _classes(facts: dict[str, Any]) -> Iterator[str]:
    if classes := facts.get("classes"):
        keys = [
            key
            for key in ("label", "name", "count", "groups")
            if any(entry.get(key, "") != "" for entry in classes)
        ]
        yield _table([[entry[key] for key in keys] for entry in classes], keys)


def _table(rows: list[list[Any]], header: list[str]) -> str:
    from tabulate import tabulate

    cells = [[_printable(cell) for cell in row] for row in rows]
    alignment = [
        "right" if name in ("classes", "size", "count", "groups") else "left" for name in header
    ] or None
    return tabulate(cells, header, "simple" if header else "plain", disable_numparse=True, colalign=alignment)


def _printable(value: object) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in str(value))
