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
    "wlpbs": "lpbs_wlpbs:WLPBS",
    "lpbs": "lpbs_wlpbs:LPBS",
    "mifs": "mifs_mrmr_jmim:MIFS",
    "mi-est": "mi_est:MIEst",
    "max-margin": "max_margin:MaxMargin",
    "mvpca": "mvpca:MVPCA",
    "ap": "ap:AP",
    "meac": "meac:MEAC",
    "ig-gwo": "ig_gwo.selector:IGGWO",
    "gwo": "ig_gwo.selector:GWO",
    "tmi-csa": "mimr_tmi_stmigr.selector:TMICSA",
    "lscore": "lscore:LaplacianScore",
    "stmigr-like": "mimr_tmi_stmigr.selector:STMIGRLike",
    "walumi": "walumi_waludi:WaLuMI",
    "mimr-csa": "mimr_tmi_stmigr.selector:MIMRCSA",
    "split-merge": "split_merge.selector:SplitMerge",
    "mnf": "mnf:MNF",
    "fsfs": "fsfs:FSFS",
    "waludi": "walumi_waludi:WaLuDi",
    "cw": "cw.selector:ClusterWise",
    "asps": "asps:ASPS",
    "mpwr-like": "mpwr_like:MPWRLike",
    "onr": "onr:ONR",
    "vgbs": "opbs_vgbs:VGBS",
    "ocf": "ocf:OCF",
    "e-fdpc": "e_fdpc:EFDPC",
    "fngbs": "fngbs:FNGBS",
    "opbs": "opbs_vgbs:OPBS",
    "issc": "issc:ISSC",
    "mrmr": "mifs_mrmr_jmim:MRMR",
    "jmim": "mifs_mrmr_jmim:JMIM",
    "spa": "spa:SPA",
    "sffs-jm": "sffs_jm:SFFSJM",
    "relieff": "relieff:ReliefF",
    "svm-rfe": "svm_rfe:SVMRFE",
    "forest": "forest:ForestImportance",
    "group-lasso": "group_lasso:GroupLasso",
    "ibra-gss": "ibra_gss:IBRAGSS",
    "bs-net": "neural.bs_net:BSNet",
    "concrete": "neural.concrete:ConcreteAutoencoder",
    "cars": "pls.cars:CARS",
    "vip": "pls.vip:VIP",
    "mc-uve": "pls.mc_uve:MCUVE",
    "ipls": "pls.ipls:IPLS",
    "random-frog": "pls.random_frog:RandomFrog",
    "swap-search": "swap_search.selector:SwapSearch",
    "filter-search": "filter_search.selector:FilterSearch",
    "sensor": "sensor:Sensor",
}


def method_names() -> list[str]:
    """The built-in methods, then those that installed packages add."""
    return [*BUILT_IN, *(name for name in plugins.installed() if name not in BUILT_IN)]


def built_in_name(kind: type) -> str | None:
    home = f"{kind.__module__.removeprefix('hsbench.selectors.methods.')}:{kind.__name__}"
    return next((name for name, place in BUILT_IN.items() if place == home), None)


def selector_class(name: str) -> type[BandSelector]:
    if name.lower() in BUILT_IN:
        module, class_name = BUILT_IN[name.lower()].split(":")
        return getattr(import_module(f"hsbench.selectors.methods.{module}"), class_name)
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

    Returns
    -------
    BandSelector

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
