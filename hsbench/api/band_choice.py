"""The bands that ``select`` chose, for Python."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hsbench.errors import InputError
from hsbench.experiment.band_choice.band_count import CountCurve
from hsbench.experiment.band_choice.final_selection import export_selection
from hsbench.reporting.page.notebook import table_html
from hsbench.reporting.tables import chosen_bands
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.table import Table
from hsbench.scenes.export.writing import check_export
from hsbench.scenes.scene import Scene
from hsbench.selectors.selection import Selection

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class BandChoice:
    """What `select` returns. A notebook shows it as a table.

    Attributes
    ----------
    bands : list of int
        The chosen bands in rising order, numbered from 1 as the file counts them.
    wavelengths : list of float, or None
        Their centres in nanometres.
    ranking : list of int
        The same bands, best first where the method ranks them.
    accuracy : float or None
        With ``bands="auto"``, the cross-validated accuracy to expect, in percent.

    Examples
    --------
    >>> import hsbench
    >>> choice = hsbench.select("indian_pines", method="uniform", bands=3)
    >>> choice.bands[::2], choice.export("reduced.tif").name
    ([1, 200], 'reduced.tif')
    """

    def __init__(self, scene: Scene, method: str, selection: Selection, curve: CountCurve | None) -> None:
        self._scene, self._method, self._selection, self._curve = scene, method, selection, curve
        answer = self.to_dict()
        self.bands: list[int] = answer["bands"]
        self.wavelengths: list[float] | None = answer["wavelengths"]
        self.ranking: list[int] = answer["ranking"]
        self.accuracy: float | None = answer.get("accuracy")

    @property
    def curve(self) -> "pd.DataFrame | None":
        """With ``bands="auto"``, the cross-validated accuracy at each band count that was tried."""
        import pandas as pd

        return None if self._curve is None else pd.DataFrame(self.to_dict()["curve"])

    def to_dict(self) -> dict[str, Any]:
        """All that ``hsbench select --format json`` prints."""
        return chosen_bands.as_json(self._scene, self._method, self._selection, self._curve)

    def export(self, path: str | Path) -> Path:
        """Write the scene with only these bands, in the format that the ending names, and return the path."""
        path = Path(path).expanduser()
        check_export(self._scene, path)
        export_selection(self._scene, self._selection, path)
        return path

    def plot(self) -> "Figure":
        """The accuracy by band count of ``bands="auto"``, as a Matplotlib figure."""
        from hsbench.reporting.figures.band_count import count_figure

        if self._curve is None:
            raise InputError("there is no accuracy curve to draw without --bands auto.")
        return count_figure(self._curve, self._scene.name).for_python()

    def _tables(self) -> list[Table]:
        return chosen_bands.as_tables(self._scene, self._method, self._selection, self._curve)

    def __repr__(self) -> str:
        return render(self._tables(), "table").rstrip("\n")

    def _repr_html_(self) -> str:
        return "".join(map(table_html, self._tables()))
