"""The figures' font: a Latin cut of Matplotlib's own, with the whole one behind it for other letters.

Embedding the whole font in a PDF takes as long as drawing the figure, and the cut a tenth of that.
"""

from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager

from hsbench.files import replacing

_WHOLE = "DejaVu Sans"
_CUT = "hsbench Latin"
_LETTERS = "".join(map(chr, range(32, 127))) + "±×−–…≤"


@cache
def font_families() -> tuple[str, ...]:
    path = Path(matplotlib.get_cachedir()) / f"hsbench-latin-{matplotlib.__version__}.ttf"
    try:
        if not path.is_file() or not path.stat().st_size:
            _cut(path)
    except OSError:
        return (_WHOLE,)
    fontManager.ttflist.append(FontEntry(fname=str(path), name=_CUT, weight=400, size="scalable"))
    return _CUT, _WHOLE


def _cut(path: Path) -> None:
    from fontTools import subset

    options = subset.Options(layout_features=[], legacy_kern=True, glyph_names=True, notdef_outline=True)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    whole = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
    with subset.load_font(str(whole), options) as font, replacing(path) as partial:
        subsetter = subset.Subsetter(options)
        subsetter.populate(text=_LETTERS)
        subsetter.subset(font)
        font.save(partial)
