"""Makes the pictures of docs/choosing-bands.md, and prints its tables: five filters for Indian Pines."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

import hsbench
from hsbench.api.previewing import facts_about
from hsbench.reporting.figures import maps
from hsbench.reporting.figures.canvas import Figure
from hsbench.reporting.tables.formats import render

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
SCENE = "indian_pines"
WIDTH = 900


def main() -> None:
    scene = hsbench.load_scene(SCENE)
    assert scene.labels is not None
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        facts_about([SCENE], preview=folder / "preview.png")
        choice = hsbench.select(
            scene, "filter-search", bands=5, jobs=1, save=folder / "model.hsb", out=folder / "f"
        )
        hsbench.predict(folder / "model.hsb", scene=SCENE, out=folder / "map.npy")
        panels = [("Labels", "", scene.labels), ("Five filters", "", np.load(folder / "map.npy"))]
        figure = Figure("map", "", "", lambda: maps._draw(panels, scene.class_names))
        (folder / "map.png").write_bytes(figure.render().png)
        for picture in (folder / "preview.png", folder / "f" / "filters.png", folder / "map.png"):
            _write_small(picture)
    print(render(choice._tables(), "markdown"))


def _write_small(path: Path) -> None:
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    FOLDER.mkdir(exist_ok=True)
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        FOLDER / path.name, optimize=True
    )


if __name__ == "__main__":
    main()
