"""The bands or filters that ``select`` chose, for Python."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hsbench.api.model_saving import MOST_TRAINING_PIXELS, check_can_save, save_model
from hsbench.errors import InputError
from hsbench.experiment.band_choice.chooser import Chooser
from hsbench.experiment.band_choice.findings import Findings
from hsbench.experiment.band_choice.reduced_data import export_selection
from hsbench.experiment.store.describing import scene_record
from hsbench.reporting.page.notebook import table_html
from hsbench.reporting.tables import chosen_bands
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure as Canvas

    from hsbench.reporting.figures.canvas import Figure


class BandChoice:
    """What `select` returns. A notebook shows it as a table.

    Attributes
    ----------
    bands : list of int
        The chosen bands, or those under the filters, in rising order and numbered from 1 as the file does.
    wavelengths : list of float, or None
        Their centres in nanometres.
    names : list of str, or None
        What the file calls them.
    ranking : list of int
        The same bands, best first where the method ranks them.
    bands_used : list of int
        ``bands``, and any others that ``preprocess`` reads for them.
    filters : list of dict, or None
        Each filter's ``centre``, ``fwhm``, ``shape`` and ``name``.
    centre_tolerance : dict or None
        The cross-validated scores with the filters' centres moved.

    Examples
    --------
    >>> import hsbench
    >>> choice = hsbench.select("indian_pines", method="uniform", bands=3)
    >>> choice.bands[::2], choice.export("reduced.tif").name
    ([1, 200], 'reduced.tif')
    """

    def __init__(self, chooser: Chooser, found: Findings) -> None:
        self._chooser, self._found = chooser, found
        answer = self.to_dict()
        self.bands: list[int] = answer["bands"]
        self.wavelengths: list[float] | None = answer["wavelengths"]
        self.names: list[str] | None = answer["names"]
        self.ranking: list[int] = answer["ranking"]
        self.bands_used: list[int] = answer["bands_used"]
        self.filters: list[dict[str, Any]] | None = answer["filters"]
        self.centre_tolerance: dict[str, Any] | None = answer.get("centre_tolerance")

    @property
    def accuracy(self) -> float | None:
        """With ``bands="auto"`` or once saved, the cross-validated ``metric`` to expect, in percent."""
        return self.to_dict().get("accuracy")

    @property
    def rmse(self) -> float | None:
        """As ``accuracy``, for a quantity and in its units."""
        return self.to_dict().get("rmse")

    @property
    def curve(self) -> "pd.DataFrame | None":
        """With ``bands="auto"``, the cross-validated scores at each count that was tried."""
        import pandas as pd

        return None if self._found.curve is None else pd.DataFrame(self.to_dict()["curve"])

    def to_dict(self) -> dict[str, Any]:
        """All that ``hsbench select --format json`` prints."""
        return chosen_bands.as_json(self._found)

    def export(self, path: str | Path) -> Path:
        """Write the scene with only these bands or channels, in the format that the ending names.

        With ``preprocess``, the file holds ``bands_used`` as they were measured. Returns the path.
        """
        path = Path(path).expanduser()
        export_selection(self._found.scene, self._found.selection, path)
        return path

    def save(self, path: str | Path) -> Path:
        """Train the model on these bands or filters, and write it for `load_model`. Returns the path.

        The file holds an estimate of its score, from folds in which the bands are chosen anew.

        Examples
        --------
        >>> import hsbench
        >>> X = [[n % 2, n % 3, n % 5] for n in range(40)]
        >>> choice = hsbench.select(cube=X, labels=["ash", "oak"] * 20, bands=1, model="cart", jobs=1)
        >>> choice.save("trees.hsb").name, choice.accuracy
        ('trees.hsb', 100.0)
        """
        path, chooser = Path(path).expanduser(), self._chooser
        check_can_save(path, chooser.scene, chooser.model)
        self._found = found = chooser.with_estimate(self._found)
        score = {"metric": found.metric.name, **vars(found.estimate)} if found.estimate else None
        model, seed, training = chooser.model, chooser.options.seed, chooser.training(MOST_TRAINING_PIXELS)
        save_model(path, found.scene, found.selection, found.method, model, seed, score, training)
        return path

    def plot(self, which: str | None = None) -> "Canvas":
        """A Matplotlib figure: ``"filters"`` over the mean spectra, or the ``"curve"`` of ``bands="auto"``.

        By default the filters, if there are any.
        """
        figures = self._figures()
        name = str(which or next(reversed(figures), "curve")).title()
        if name not in ("Curve", "Filters"):
            raise InputError(f"found {which!r}, but the figures are 'curve' and 'filters'.")
        if name == "Filters" and name not in figures:
            raise InputError(f"there are no filters to draw: {self._found.method} chooses none.")
        if name not in figures:
            raise InputError("there is no accuracy curve to draw without --bands auto.")
        return figures[name].for_python()

    def _figures(self) -> dict[str, "Figure"]:
        from hsbench.reporting.figures.band_count import count_figure
        from hsbench.reporting.figures.filters import filter_figure

        found, name = self._found, self._found.scene.name
        figures = {"Curve": count_figure(found.curve, name)} if found.curve else {}
        if found.filters:
            title = f"The filters of {found.method} on {name}"
            figures["Filters"] = filter_figure(scene_record(name, found.scene), found.filters, title)
        return figures

    def _write_figures(self, folder: Path) -> dict[str, Path]:
        from hsbench.reporting.report_files import write_figure

        return {name: write_figure(figure, folder) for name, figure in self._figures().items()}

    def _tables(self) -> list[Table]:
        return chosen_bands.as_tables(self._found)

    def __repr__(self) -> str:
        return render(self._tables(), "table").rstrip("\n")

    def _repr_html_(self) -> str:
        return "".join(map(table_html, self._tables()))
