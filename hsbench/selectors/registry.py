"""Finding a selector by name."""

from importlib import import_module
from typing import Any

from hsbench.errors import InputError, unknown
from hsbench.selectors import plugins
from hsbench.selectors.base import BandSelector
from hsbench.selectors.options import checked_option

# Modules are imported on demand: a run loads only the methods it uses.
BUILT_IN = {
    "all": "controls:AllBands",
    "uniform": "controls:UniformBands",
    "random": "controls:RandomBands",
    "fixed": "controls:FixedBands",
    "wlpbs": "linear_prediction:WLPBS",
    "lpbs": "linear_prediction:LPBS",
    "mifs": "greedy_information:MIFS",
    "mi-est": "mi_est:MIEst",
    "max-margin": "max_margin:MaxMargin",
    "mvpca": "mvpca:MVPCA",
    "ap": "affinity_propagation:AP",
    "meac": "meac:MEAC",
    "ig-gwo": "grey_wolf:IGGWO",
    "gwo": "grey_wolf:GWO",
    "tmi-csa": "clonal_selection:TMICSA",
    "lscore": "laplacian:LaplacianScore",
    "stmigr-like": "clonal_selection:STMIGRLike",
    "walumi": "ward:WaLuMI",
    "mimr-csa": "clonal_selection:MIMRCSA",
    "split-merge": "split_merge:SplitMerge",
    "mnf": "mnf:MNF",
    "fsfs": "fsfs:FSFS",
    "waludi": "ward:WaLuDi",
    "cw": "cluster_wise:ClusterWise",
    "asps": "asps:ASPS",
    "mpwr-like": "mpwr:MPWRLike",
    "onr": "onr:ONR",
    "vgbs": "volume:VGBS",
    "ocf": "ocf:OCF",
    "e-fdpc": "density_peaks:EFDPC",
    "fngbs": "fngbs:FNGBS",
    "opbs": "volume:OPBS",
    "issc": "issc:ISSC",
    "mrmr": "greedy_information:MRMR",
    "jmim": "greedy_information:JMIM",
    "spa": "spa:SPA",
    "swap-search": "swap_search:SwapSearch",
}


def method_names() -> list[str]:
    """The built-in methods, then those that installed packages add."""
    return [*BUILT_IN, *(name for name in plugins.installed() if name not in BUILT_IN)]


def selector_class(name: str) -> type[BandSelector]:
    if name.lower() in BUILT_IN:
        module, class_name = BUILT_IN[name.lower()].split(":")
        return getattr(import_module(f"hsbench.selectors.{module}"), class_name)
    if plugins.provides(name):
        return plugins.load(name)
    raise unknown("method", name, method_names())


def get_selector(name: str, n_bands: int | None = None, **options: Any) -> BandSelector:
    """Make the selector called ``name``, as a scikit-learn transformer.

    Parameters
    ----------
    name : str
        A name that ``hsbench methods`` lists, or ``"my_file.py:MySelector"``.
    n_bands : int, default 10
    **options
        The method's options, and ``random_state`` (default 0). Band lists are 0-based.

    Examples
    --------
    >>> import numpy as np
    >>> get_selector("uniform", n_bands=3).fit(np.eye(9)).bands_.tolist()
    [0, 4, 8]
    """
    selector = selector_class(name)()
    if n_bands is not None:
        options["n_bands"] = n_bands
    known = selector.get_params(deep=False)
    try:
        for key in options:
            if key not in known:
                raise unknown("option", key, known)
        return selector.set_params(**{k: checked_option(type(selector), k, v) for k, v in options.items()})
    except InputError as error:
        raise InputError(f"method {name}: {error}") from None
