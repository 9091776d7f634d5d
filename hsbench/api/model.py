"""A saved model, for Python."""

from pathlib import Path
from typing import Any

import numpy as np

from hsbench.errors import InputError
from hsbench.reporting.page.notebook import table_html
from hsbench.reporting.tables.formats import render
from hsbench.reporting.tables.predictions import model_table
from hsbench.saved_models.contents import Contents
from hsbench.saved_models.model_file import read_model


class SavedModel:
    """What `load_model` returns. Print it to see how it was made.

    Attributes
    ----------
    bands : list of int
        The bands that it reads, in rising order, numbered from 1 as its training file counts them.
    wavelengths : list of float, or None
        Their centres in nanometres.
    filters : list of dict
        The ``centre`` and ``fwhm`` of each filter; empty for a model of single bands.
    class_names : dict from class id to name
        Empty for a quantity.
    target_name : str
        Empty for classes.
    estimate : dict or None
        The ``metric``, ``value`` and ``protocol`` of its cross-validation on the training data.

    Examples
    --------
    >>> import hsbench
    >>> X, y = [[n % 2, n % 3, n % 5] for n in range(40)], ["ash", "oak"] * 20
    >>> choice = hsbench.select(cube=X, labels=y, wavelengths=[450, 550, 650], bands=1, model="cart", jobs=1)
    >>> model = hsbench.load_model(choice.save("trees.hsb"))
    >>> model.wavelengths, model.class_names, model.estimate["value"]
    ([450.0], {1: 'ash', 2: 'oak'}, 100.0)
    """

    def __init__(self, contents: Contents, path: Path) -> None:
        self._contents, self._path = contents, path
        bands, estimate = contents.bands, contents.provenance.estimate
        rising = np.argsort(bands.numbers)
        self.bands: list[int] = bands.numbers[rising].tolist()
        self.wavelengths: list[float] | None = (
            None if bands.wavelengths is None else bands.wavelengths[rising].tolist()
        )
        self.filters = [{"centre": each.centre, "fwhm": each.fwhm} for each in contents.filters]
        self.class_names = {entry.id: entry.name for entry in contents.classes}
        self.target_name = contents.target_name
        self.estimate = None if estimate is None else estimate.model_dump()

    def predict(self, scene: Any = None, *, names: bool = False, **data: Any) -> Any:
        """The class or value of every pixel or spectrum. To stream a map into a file, use `hsbench.predict`.

        Parameters
        ----------
        scene : Scene, array, DataFrame, path or a scene's name
        names : bool
            Give each class's name instead of its id, with an empty text for no data.
        **data
            Keywords of `load_scene`, such as ``wavelengths`` for an array.

        Returns
        -------
        array of (rows, columns) for an image and (samples,) for spectra; a list of them for several images
            Class ids as in ``class_names``, with 0 for no data; or a quantity's values, with NaN.
        """
        from hsbench.api.predicting import predict

        if names and not self.class_names:
            raise InputError("`names` applies to classes, and this model predicts a quantity.")
        values = predict(self, scene, **{"progress": False, **data}).values
        if not names:
            return values
        lookup = np.array([self.class_names.get(number, "") for number in range(max(self.class_names) + 1)])
        return [lookup[each] for each in values] if isinstance(values, list) else lookup[values]

    def __repr__(self) -> str:
        return render([model_table(self._contents)], "table").rstrip("\n")

    def _repr_html_(self) -> str:
        return table_html(model_table(self._contents))


def load_model(path: str | Path) -> SavedModel:
    """Open a model that ``select`` saved. The file holds only numbers and text, so this runs no code from it.

    Parameters
    ----------
    path : path
        A ``.hsb`` file from this or any earlier version.

    Returns
    -------
    SavedModel

    Examples
    --------
    >>> import hsbench
    >>> X, y = [[n % 2, n % 3, n % 5] for n in range(40)], ["ash", "oak"] * 20
    >>> choice = hsbench.select(cube=X, labels=y, wavelengths=[450, 550, 650], bands=1, model="cart", jobs=1)
    >>> model = hsbench.load_model(choice.save("trees.hsb"))
    >>> model.predict([[1, 2], [0, 2]], wavelengths=[450, 800], names=True).tolist()
    ['oak', 'ash']
    """
    if not isinstance(path, str | Path):
        raise InputError(f"a model is given as the path of its .hsb file, not as {type(path).__name__}.")
    file = Path(path).expanduser()
    return SavedModel(read_model(file), file.absolute())
