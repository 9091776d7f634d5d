import csv
from pathlib import Path

import numpy as np
import pytest

from hsbench import get_selector
from hsbench.selectors.methods.asps import adapted_ends
from hsbench.selectors.methods.fngbs import group_ends
from hsbench.selectors.statistics.band_distances import band_distances
from hsbench.selectors.statistics.pixels import Pixels

LINES = Path(__file__).with_name("reference_bands.csv").read_text().splitlines()
ROWS = list(csv.DictReader(line for line in LINES if not line.startswith("#")))
METHODS = {
    "ONR": ("onr", {}),
    "TRC-OC-FDPC": ("ocf", {"pivot": "demo"}),
    "TRC-OC-FDPC-score": ("ocf", {}),
    "NC-OC-MVPCA": ("ocf", {"objective": "nc", "ranking": "mvpca"}),
    "NC-OC-IE": ("ocf", {"objective": "nc", "ranking": "entropy"}),
    "E-FDPC": ("e-fdpc", {}),
    "E-FDPC-raw": ("e-fdpc", {"scale": "none"}),
    "MVPCA": ("mvpca", {}),
    "ASPS-IE": ("asps", {"pick": "entropy"}),
    "FNGBS": ("fngbs", {}),
    "VGBS": ("vgbs", {}),
    "UBS": ("uniform", {}),
}


@pytest.fixture(scope="module")
def pixels(indian_pines):
    return Pixels.of(indian_pines)


def fitted(pixels, name, count, **options):
    return get_selector(name, count, **options).fit(pixels.cube[0], image=pixels)


def numbers(selector):
    return " ".join(map(str, np.sort(selector.bands_) + 1))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['method']}-{row['count']}")
def test_the_authors_bands(pixels, row):
    name, options = METHODS[row["method"]]
    assert numbers(fitted(pixels, name, int(row["count"]), **options)) == row["bands"]


@pytest.mark.parametrize("row", [row for row in ROWS if row["count"] == "20"], ids=lambda row: row["method"])
def test_the_authors_bands_from_a_plain_matrix(indian_pines, row):
    name, options = METHODS[row["method"]]
    assert numbers(get_selector(name, 20, **options).fit(indian_pines.cube.reshape(-1, 200))) == row["bands"]


@pytest.mark.parametrize(
    ("count", "objective"), [(5, 7.409074), (10, 5.808580), (15, 5.098158), (20, 4.639464), (30, 4.063020)]
)
def test_onr_reaches_the_authors_objective(pixels, count, objective):
    details = fitted(pixels, "onr", count).details_
    assert details["objective"] == pytest.approx(objective, abs=1e-6)
    assert details["noisy_bands"] == 65


def test_groups_end_where_the_authors_end_them(pixels):
    asps, fngbs = band_distances(pixels, "peak"), band_distances(pixels, "scene")
    assert (adapted_ends(asps, 10) + 1).tolist() == [36, 57, 76, 80, 113, 119, 122, 139, 140, 200]
    assert (group_ends(fngbs, 5) + 1).tolist() == [74, 99, 101, 141, 200]


def test_opbs_gives_cais_bands_in_order(pixels):
    """From the repository AngryCai/BS-Nets, which ran OPBS as a baseline."""
    published = [29, 42, 61, 1, 75, 35, 89, 20, 18, 34, 57, 88, 23, 32, 74]
    assert (fitted(pixels, "opbs", 15).bands_ + 1).tolist() == published
