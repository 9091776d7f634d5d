"""The docs' `$ hsbench` commands and Python examples run, and their links lead somewhere."""

import re
from pathlib import Path

import numpy as np
import pytest
from spectral import envi

from scripts.publish import METHODS_PAGE, methods_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python|yaml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture
def user_files(workspace):
    """The generated files that the docs' examples name."""
    rng = np.random.default_rng(0)
    labels = np.kron([[1, 2], [3, 0]], np.ones((12, 12))).astype(np.uint8)
    cube = (3000 + rng.normal(0, 60, (4, 40))[labels] + rng.normal(0, 80, (24, 24, 40))).astype(np.int16)
    wavelengths = np.linspace(400, 1000, 40).round().tolist()
    envi.save_image("field.hdr", cube, metadata={"wavelength": wavelengths, "wavelength units": "nm"})
    envi.save_classification("field_labels.hdr", labels, class_names=["none", "oak", "ash", "elm"])
    lines = [["species", "plant", *wavelengths]]
    for row in range(0, 24, 2):
        lines += [[f"s{labels[row, c]}", f"p{row}-{c // 12}", *cube[row, c]] for c in range(0, 24, 2)]
    Path("leaves.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    channels = ["blue,475,32", "green,560,27", "red,668,16", "nir,842,57", "swir,1610,90"]
    Path("camera.csv").write_text("\n".join(["band,centre,fwhm", *channels]))


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, user_files, hsbench):
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if file := re.match(r"# (\S+\.(?:py|yaml))\n", code):
            Path(file[1]).write_text(code)
        elif language == "python":
            exec(code, {})
        elif language == "console":
            for command in re.findall(r"^\$ hsbench (.*)", code.replace("\\\n", " "), re.MULTILINE):
                assert hsbench(command).stdout


@pytest.mark.parametrize(
    "page", [*PAGES, *ROOT.glob("results/**/*.md")], ids=lambda p: f"{p.parent.name}/{p.name}"
)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_methods_page_is_what_the_code_says():
    assert METHODS_PAGE.read_text("utf-8") == methods_page(), "run scripts/regenerate"
