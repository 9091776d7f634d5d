"""The figure type, the house style and layout in inches.

Sizes are worked out from the labels before drawing, which costs a fraction of Matplotlib's layout engines.
"""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.rcsetup import cycler
from matplotlib.textpath import text_to_path
from PIL import Image

from hsbench.reporting.figures.fonts import font_families
from hsbench.reporting.figures.palette import FAINT, GREY, INK, colours
from hsbench.text import shorten

WIDTH = 7.0  # the text width of a two-column journal page, in inches
ROW = 0.17
FONT = 8.0
SMALL_FONT = 7.0
DPI = 200

_LONGEST_LABEL = 32
_STYLE: dict[str, Any] = {
    "font.size": FONT,
    "text.color": INK,
    "text.parse_math": False,  # names may hold dollar signs
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": FONT,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    **{f"{axis}tick.color": GREY for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.labelsize": SMALL_FONT for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}


@contextmanager
def style() -> Iterator[None]:
    """The house style, whatever the user's own Matplotlib settings are."""
    computed = {"axes.prop_cycle": cycler(color=colours(8)), "font.family": list(font_families())}
    with matplotlib.style.context(["default", _STYLE, computed]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=r"Glyph \d+|Matplotlib currently does not support")
        yield


@dataclass(frozen=True)
class Rendered:
    """A figure's files, and the PNG's size in pixels."""

    png: bytes
    pdf: bytes
    size: tuple[int, int]

    @classmethod
    def read(cls, stem: Path) -> "Rendered":
        png, pdf = (stem.with_name(stem.name + suffix).read_bytes() for suffix in (".png", ".pdf"))
        return cls(png, pdf, Image.open(io.BytesIO(png)).size)

    def small_png(self) -> bytes:
        """The PNG in 256 colours, at about a third of the size."""
        small = Image.open(io.BytesIO(self.png)).quantize(method=Image.Quantize.FASTOCTREE)
        # The background is averaged with the lightest greys, and would show as a box on the page.
        palette = np.array(small.getpalette()).reshape(-1, 3)
        palette[palette.min(axis=1) >= 250] = 255
        small.putpalette(palette.ravel().tolist())
        return _png(small)


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure yet to be drawn. ``draw`` is called inside ``style()``, perhaps in another process."""

    slug: str
    title: str
    caption: str
    draw: Callable[[], Canvas]

    def for_python(self) -> Canvas:
        """The Matplotlib figure, which a notebook shows without pyplot."""
        with style():
            canvas = self.draw()
            FigureCanvasAgg(canvas).draw()  # ticks take the house style only when they are first drawn
        canvas._repr_png_ = partial(_as_png, canvas)  # type: ignore[attr-defined]
        return canvas

    def render(self) -> Rendered:
        pdf = io.BytesIO()
        with style():
            canvas = self.draw()
            canvas.set_dpi(DPI)
            raster = FigureCanvasAgg(canvas)
            raster.draw()
            image = Image.fromarray(np.asarray(raster.buffer_rgba())).convert("RGB")
            canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return Rendered(_png(image), pdf.getvalue(), image.size)


def _as_png(canvas: Canvas) -> bytes:
    png = io.BytesIO()
    canvas.savefig(png, format="png", dpi=DPI * 0.6)
    return png.getvalue()


def _png(image: Image.Image) -> bytes:
    out = io.BytesIO()
    image.save(out, "png", dpi=(DPI, DPI), compress_level=3)
    return out.getvalue()


def new_canvas(height: float, width: float = WIDTH) -> Canvas:
    return Canvas(figsize=(width, height))


def add_axes(canvas: Canvas, left: float, top: float, width: float, height: float) -> Axes:
    """Axes placed in inches from the top left corner."""
    full_width, full_height = canvas.get_size_inches()
    bottom = full_height - top - height
    return canvas.add_axes(
        (left / full_width, bottom / full_height, width / full_width, height / full_height)
    )


def label(text: str) -> str:
    return shorten(text, _LONGEST_LABEL)


@lru_cache(maxsize=1024)
def text_width(text: str, size: float = SMALL_FONT) -> float:
    """In inches."""
    font = FontProperties(family=list(font_families()), size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def widest(texts: Iterable[str], size: float = SMALL_FONT) -> float:
    return max((text_width(text, size) for text in texts), default=0.0)


def fit_text(text: str, width: float) -> str:
    """``text``, shortened as far as it must be to fit ``width`` inches."""
    shorter = (shorten(text, length) for length in range(60, 5, -1))
    return next((candidate for candidate in shorter if text_width(candidate) <= width), shorten(text, 5))


def label_rows(axes: Axes, names: Sequence[str], rules: bool = True, size: float = SMALL_FONT) -> None:
    """Name the rows at y = 0, 1, 2 and so on from the top. Plain text is far cheaper than ticks."""
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    place = axes.get_yaxis_transform()
    gap = 0.06 * axes.figure.dpi / axes.bbox.width
    for row, name in enumerate(names):
        axes.text(-gap, row, name, transform=place, ha="right", va="center_baseline", size=size)
    if rules:
        axes.hlines(range(len(names)), 0, 1, transform=place, color=FAINT, linewidth=0.5, zorder=0)


def add_colour_bar(axes: Axes, colouring: ScalarMappable, title: str) -> None:
    """Fill narrow ``axes`` with the scale of a colouring of percentages."""
    ramp = np.linspace(0, 100, 101)[:, None]
    shades = {"cmap": colouring.get_cmap(), "norm": colouring.norm, "interpolation": "none"}
    axes.imshow(ramp, origin="lower", extent=(0, 1, 0, 100), aspect="auto", **shades)  # type: ignore[arg-type]
    axes.set(xticks=[], yticks=[0, 50, 100], ylabel=title)
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.yaxis.label.set_fontsize(SMALL_FONT)
    axes.spines[:].set_visible(False)


class ClassKey:
    """The classes' colours and names in as many columns as fit."""

    _LINE = 0.15

    def __init__(self, names: Iterable[str], width: float) -> None:
        self.names = [label(name) for name in names]
        self.width = width
        self.column_width = widest(self.names) + 0.28
        self.n_rows = -(-len(self.names) // max(1, int(width / self.column_width)))
        self.height = self.n_rows * self._LINE

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        axes = add_axes(canvas, left, top, self.width, self.height)
        axes.set(xlim=(0, self.width), ylim=(self.n_rows - 0.5, -0.5))
        axes.set_axis_off()
        columns, rows = np.divmod(np.arange(len(self.names)), self.n_rows)
        xs = columns * self.column_width + (self.width - (columns[-1] + 1) * self.column_width) / 2 + 0.1
        axes.scatter(xs, rows, s=42, c=colours(len(self.names)), marker="s", linewidths=0, clip_on=False)
        for x, row, name in zip(xs, rows, self.names, strict=True):
            axes.text(x + 0.09, row, name, va="center_baseline", size=SMALL_FONT)
