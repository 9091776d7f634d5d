"""The standard tables of spectra: their files, checksums, columns and credit."""

from functools import partial

from hsbench.scenes.catalogue.data_files import StandardFile
from hsbench.scenes.catalogue.images import BOTSWANA_CLASSES
from hsbench.scenes.catalogue.kinds import StandardTable, numbered, unnamed
from hsbench.scenes.scene import Scene

_GITHUB = "https://raw.githubusercontent.com/"
_NIRPY = _GITHUB + "nevernervous78/nirpyresearch/aaeb25cc4d0b4f797d3fef4f0d2edfefc3e68458/data/"
_OPENSA = _GITHUB + "FuSiry/OpenSA/083805ca2d1f6092bb330dd93f2e13196541a592/OpenSA/Data/Cls/"
_RIESE = _GITHUB + "felixriese/hyperspectral-soilmoisture-dataset/c6710683a9b0802bd2e89b6beb910a71205be428/"
_NIRPY_CREDIT = "NIRPY Research, github.com/nevernervous78/nirpyresearch."


def _published(site: str, name: str, size: int, sha256: str) -> StandardFile:
    return StandardFile(name, size, sha256, (site + name,))


def _runs_of(rows: int, scene: Scene) -> list[int]:
    """The rows of one sample, or of one batch, follow each other."""
    return [row // rows for row in range(scene.cube.shape[0])]


def _days(scene: Scene) -> list[str]:
    times = next(column.cells for column in scene.origin.columns if column.name == "datetime")
    return [time.partition(" ")[0] for time in times]


TABLES = (
    StandardTable(
        "botswana_labelled",
        "Botswana, labelled pixels only",
        (3248, 145),
        StandardFile(
            "Botswana_labelled_pixels.csv",
            2_090_751,
            "93cf8d58c3fbc308ae6c2c3ddfc2174498e1e0a36fe11fe44ed9d79b2f84df15",
        ),
        {"label_column": "label"},
        "Hyperion, NASA EO-1. Recovered from a rescaled copy in the history of github.com/lcmou/DRL4BS.",
        BOTSWANA_CLASSES,
        notes=(
            "botswana_labelled holds Botswana's labelled pixels alone, without their positions, and each band "
            "has lost its offset.",
        ),
        made_from="The labelled pixels of the scene botswana, one a row, in the columns b1 to b145 and label.",
    ),
    StandardTable(
        "forest",
        "Airborne spectra of tree species",
        (3230, 65),
        StandardFile(
            "varSel_forest.csv", 4_076_379, "f1196238e7af5b2f39f42efc541baf9ca8d1cac31f26b249c66effa1cd97bdd3"
        ),
        {"label_column": "SP"},
        "The R package varSel, CRAN.",
        unnamed((1, 3, 5, 6, 9, 10, 11, 14)),
        made_from="The data of the R package varSel, saved as CSV with the columns B1 to B65 and SP.",
    ),
    StandardTable(
        "coffee",
        "Near-infrared spectra of coffee blends",
        (70, 601),
        _published(
            _NIRPY,
            "coffee_classification.csv",
            502_224,
            "1e6a9d78539dcda1ddb1b871cfd54b39659c502f9c82f89bcd0b0e2b3cfac632",
        ),
        {"label_column": "Coffee Type"},
        _NIRPY_CREDIT,
        numbered("Abruzzo, Calabrese, La Spezia, Reggio, Renzo, Tauro, Torino"),
    ),
    StandardTable(
        "milk_powder",
        "Near-infrared spectra of milk powders",
        (220, 601),
        _published(
            _NIRPY,
            "milk-powder.csv",
            1_989_255,
            "fc0ceeb10808a48c8aac20fb0e6bd11534adb9e268535fa58905feb7b0238abb",
        ),
        {"label_column": "labels"},
        _NIRPY_CREDIT,
        unnamed(range(1, 12)),
    ),
    StandardTable(
        "tablets",
        "Near-infrared spectra of tablets",
        (310, 404),
        StandardFile(
            "tablets.csv",
            981_159,
            "dd852406f4e9a3f18a86a96cd6eaba0d7097504df91bb261e146dd7c0504c5a5",
            (_OPENSA + "table.csv",),
        ),
        {"label_column": "405"},
        "OpenSA, github.com/FuSiry/OpenSA.",
        numbered("0, 1, 2, 3"),
        groups=partial(_runs_of, 10),
    ),
    StandardTable(
        "mayonnaise",
        "Near-infrared spectra of mayonnaise, by oil",
        (162, 351),
        StandardFile(
            "mayonnaise.csv", 583_394, "70c24b7bd98ace1be7209a026209c161a46443dd9e41a4fa352576c0e7049d71"
        ),
        {"label_column": "oil.type"},
        "The R package pls, CRAN.",
        unnamed(range(1, 7)),
        made_from="mayonnaise in the R package pls, saved as CSV with the columns NIR1 to NIR351 and oil.type.",
        groups=partial(_runs_of, 3),
    ),
    StandardTable(
        "peach",
        "Near-infrared spectra of peaches, with their sugar content",
        (50, 600),
        _published(
            _NIRPY,
            "peach_spectra_brix.csv",
            555_659,
            "c6575eeeb1ce133780bb327a22b64efff20714005535d435caa49b2d263e8ae9",
        ),
        {"target_column": "Brix"},
        _NIRPY_CREDIT,
    ),
    StandardTable(
        "soil_moisture",
        "Camera spectra of bare soil, with its moisture",
        (679, 125),
        _published(
            _RIESE,
            "soilmoisture_dataset.csv",
            1_696_782,
            "ca62b37cc0c7549fdf966382cffac7b0fd701ee9b6d8cbf04f806da96dd1f42f",
        ),
        {"target_column": "soil_moisture"},
        "Felix M. Riese and Sina Keller (2018), doi:10.5281/zenodo.1227837, CC BY 4.0.",
        notes=("soil_moisture is a time series of one soil sample; each day is a group.",),
        groups=_days,
    ),
    StandardTable(
        "tecator",
        "Near-infrared spectra of meat, with its fat content",
        (215, 100),
        StandardFile(
            "tecator.csv", 173_353, "c8d0fa4920c56bb115cc6e53b9df5aa096bdf87edc3e5972dc98321dd7a21118"
        ),
        {"target_column": "fat"},
        "The R package modeldata, CRAN.",
        made_from="meats in the R package modeldata, saved as CSV with the columns x_001 to x_100 and fat.",
    ),
    StandardTable(
        "gasoline",
        "Near-infrared spectra of gasoline, with its octane number",
        (60, 401),
        StandardFile(
            "gasoline.csv", 229_353, "52e001e71fa25f820a76f24387ae14e126f409168b0c2cbb8b1326c1a0a7b203"
        ),
        {"target_column": "octane"},
        "The R package pls, CRAN.",
        made_from="gasoline in the R package pls, saved as CSV with the columns 900 to 1700 and octane.",
    ),
    StandardTable(
        "nirsoil",
        "Near-infrared spectra of soils, with their total nitrogen",
        (825, 700),
        StandardFile(
            "nirsoil.csv", 5_731_409, "04d1a61bfd7e10f61e71db36755068466d0831a6b455a2cc17fe5e2431db991c"
        ),
        {"target_column": "Nt"},
        "The R package prospectr, CRAN.",
        made_from="NIRsoil in the R package prospectr, saved as CSV with the columns 1100 to 2498 and Nt.",
    ),
    StandardTable(
        "corn",
        "Near-infrared spectra of corn, with its moisture",
        (80, 700),
        StandardFile(
            "corn_m51.mat", 402_792, "36bf40e3ccd21a6c45cf2ed02192622b63cc22fc350a7014c95e3dcd169770cb"
        ),
        {"cube": "X", "target": "y"},
        "From github.com/cainnyk/CSDV_corPLS.",
        made_from="The file corn_m51.mat in github.com/cainnyk/CSDV_corPLS.",
        wavelengths=range(1100, 2500, 2),
    ),
)
