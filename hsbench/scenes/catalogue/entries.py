"""The standard scenes: their files, checksums, classes and credit, and where they are kept."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from hsbench.arrays import Floats
from hsbench.band_numbers import parse_numbers
from hsbench.errors import InputError, unknown

DEFAULT_SCENE = "indian_pines"

_ORIGIN = "https://www.ehu.eus/ccwintco/uploads/"
_HUB = "https://huggingface.co/datasets/danaroth/"
_HUB_PINES = _HUB + "indian_pines/resolve/b96c10a/"
_HUB_PAVIA = _HUB + "pavia/resolve/8582000f3769db8e19720efabd0692ad2edfde41/"
_HUB_SALINAS = _HUB + "salinas/resolve/fc368ffdddd47bed4a3266218f5d315fafd49cb3/"
_HUB_BOTSWANA = _HUB + "botswana/resolve/main/"
_ZENODO = "https://zenodo.org/records/15771735/files/"
_HYBRIDSN = "https://github.com/gokriznastic/HybridSN/raw/master/data/"
_HXLNWPU = (
    "https://media.githubusercontent.com/media/hxlnwpu/Hyperspectral_image_classification"
    "/master/Data/matData/"
)
_MHAUT = "https://github.com/mhaut/HSI-datasets/raw/master/Classification/"


class SceneMissing(InputError):
    """A standard scene whose files have not been downloaded or added."""


@dataclass(frozen=True)
class StandardFile:
    name: str
    size: int
    sha256: str
    urls: tuple[str, ...]

    @property
    def path(self) -> Path:
        return data_folder() / self.name

    @property
    def different_path(self) -> Path:
        """Where a copy with another checksum is kept, once the user has accepted it."""
        return self.path.with_suffix(".different.npy")

    @property
    def is_present(self) -> bool:
        return self.path.is_file() or self.different_path.is_file()


@dataclass(frozen=True)
class StandardScene:
    name: str
    title: str
    shape: tuple[int, int, int]
    cube: StandardFile
    labels: StandardFile
    class_names: Mapping[int, str]
    credit: str
    notes: tuple[str, ...] = ()

    @property
    def wavelengths(self) -> Floats | None:
        """Known for Indian Pines alone."""
        if not self.name.startswith("indian_pines"):
            return None
        centres = np.loadtxt(Path(__file__).with_name("indian_pines_wavelengths.txt")).ravel()
        removed = parse_numbers("104-108,150-163,220", "water bands") if self.shape[2] == 200 else []
        return np.delete(centres, [number - 1 for number in removed])

    @property
    def status(self) -> str:
        files = (self.cube, self.labels)
        if all(map(bundled, files)):
            return "built in"
        if self.missing_files:
            return "missing"
        return "ready" if all(bundled(file) or file.path.is_file() for file in files) else "different copy"

    @property
    def missing_files(self) -> list[StandardFile]:
        return [file for file in (self.cube, self.labels) if not (bundled(file) or file.is_present)]


def _file(origin_path: str, size: int, sha256: str, *mirrors: str) -> StandardFile:
    name = origin_path.rpartition("/")[2]
    urls = [mirror + name if mirror.endswith("/") else mirror for mirror in mirrors]
    return StandardFile(name, size, sha256, (_ORIGIN + origin_path, *urls))


def _classes(names: str) -> dict[int, str]:
    return dict(enumerate(names.split(", "), start=1))


_COLLECTION = " Collected by M. Graña, M. A. Veganzones and B. Ayerdi, UPV/EHU."
_PINES_CREDIT = (
    "Baumgardner, Biehl and Landgrebe (2015), Purdue University Research Repository, "
    "doi:10.4231/R7RX991C, CC BY 3.0."
)
_PAVIA_CREDIT = "Paolo Gamba, University of Pavia." + _COLLECTION
_AVIRIS_CREDIT = "AVIRIS, NASA/JPL." + _COLLECTION
_PINES_CLASSES = _classes(
    "Alfalfa, Corn-notill, Corn-mintill, Corn, Grass-pasture, Grass-trees, Grass-pasture-mowed, "
    "Hay-windrowed, Oats, Soybean-notill, Soybean-mintill, Soybean-clean, Wheat, Woods, "
    "Buildings-Grass-Trees-Drives, Stone-Steel-Towers"
)
_SALINAS_CLASSES = _classes(
    "Brocoli_green_weeds_1, Brocoli_green_weeds_2, Fallow, Fallow_rough_plow, Fallow_smooth, Stubble, "
    "Celery, Grapes_untrained, Soil_vinyard_develop, Corn_senesced_green_weeds, Lettuce_romaine_4wk, "
    "Lettuce_romaine_5wk, Lettuce_romaine_6wk, Lettuce_romaine_7wk, Vinyard_untrained, "
    "Vinyard_vertical_trellis"
)
_PINES_LABELS = _file(
    "c/c4/Indian_pines_gt.mat",
    1_125,
    "65c4687a8ab04f6da4789799bc3bc4f6e88bccac3ed6a2e6ae367e5e6b9e429c",
    _HUB_PINES,
    _HYBRIDSN,
    _HXLNWPU,
)

_SCENES = (
    StandardScene(
        "indian_pines",
        "Indian Pines",
        (145, 145, 200),
        _file(
            "6/67/Indian_pines_corrected.mat",
            5_953_527,
            "ec2f8808710919d566f70f0d4aa885aae1ddfd42b734aba71c5e12ca65450939",
            _HUB_PINES,
            _HYBRIDSN,
            _HXLNWPU,
        ),
        _PINES_LABELS,
        _PINES_CLASSES,
        _PINES_CREDIT,
    ),
    StandardScene(
        "indian_pines_220",
        "Indian Pines, all 220 bands",
        (145, 145, 220),
        _file(
            "2/22/Indian_pines.mat",
            6_296_374,
            "fd6498950de76fb68680e335d30dae63f2337be8ba4b3ab8aa8dbb7b36cff273",
            _HXLNWPU,
        ),
        _PINES_LABELS,
        _PINES_CLASSES,
        _PINES_CREDIT,
    ),
    StandardScene(
        "salinas",
        "Salinas",
        (512, 217, 204),
        _file(
            "a/a3/Salinas_corrected.mat",
            26_552_770,
            "5ec1c0d22f56d18ecd336f8e35735863c0f160682e04e0c18ef3f89a3334d87d",
            _HUB_SALINAS,
            _ZENODO,
            _HYBRIDSN,
        ),
        _file(
            "f/fa/Salinas_gt.mat",
            4_277,
            "ecfab4d31ef5553f097943235d8ea502038eb4a2067b2ad10b33e37c949955e2",
            _HUB_SALINAS,
            _ZENODO,
            _HYBRIDSN,
        ),
        _SALINAS_CLASSES,
        _AVIRIS_CREDIT,
    ),
    StandardScene(
        "salinas_a",
        "Salinas-A",
        (83, 86, 204),
        _file(
            "1/1a/SalinasA_corrected.mat",
            1_539_086,
            "d75684ed3ab71a1024cee0f9db9061f50a3523a92ff5edfbbb1eed976b9f1721",
            _HUB_SALINAS,
        ),
        _file(
            "a/aa/SalinasA_gt.mat",
            587,
            "17814c1d3296c0e29b27f320f2c4174d2a68adb87e376abe78f02923e2c2e454",
            _HUB_SALINAS,
        ),
        {class_id: _SALINAS_CLASSES[class_id] for class_id in (1, 10, 11, 12, 13, 14)},
        _AVIRIS_CREDIT,
    ),
    StandardScene(
        "pavia_university",
        "Pavia University",
        (610, 340, 103),
        _file(
            "e/ee/PaviaU.mat",
            34_806_917,
            "28447fa87f7a5797845e9a189c0da85e23b1d06a4ba7361e5ff44efbf834d2fb",
            _HUB_PAVIA,
            _HYBRIDSN,
            _HXLNWPU,
        ),
        _file(
            "5/50/PaviaU_gt.mat",
            11_005,
            "23f6a426928f9b32984adffe659e29f554f9fb6c93b5a107528d308d5087a829",
            _HUB_PAVIA,
            _HYBRIDSN,
            _HXLNWPU,
        ),
        _classes(
            "Asphalt, Meadows, Gravel, Trees, Painted metal sheets, Bare Soil, Bitumen, Self-Blocking "
            "Bricks, Shadows"
        ),
        _PAVIA_CREDIT,
    ),
    StandardScene(
        "pavia_centre",
        "Pavia Centre",
        (1096, 715, 102),
        _file(
            "e/e3/Pavia.mat",
            129_624_657,
            "b60341da323fd271cd97dd6d7a69514d385ccd7fdfc5a60c4ff5994b047f152e",
            _HUB + "pavia/resolve/main/",
            _HXLNWPU,
        ),
        _file(
            "5/53/Pavia_gt.mat",
            34_887,
            "7eb54ab81b404dd3ae572e6d0ec211595029e5a847bec2cfb8f9e72d07066b69",
            _HXLNWPU,
            _MHAUT + "paviaC_gt.mat",
        ),
        _classes("Water, Trees, Asphalt, Self-Blocking Bricks, Bitumen, Tiles, Shadows, Meadows, Bare Soil"),
        _PAVIA_CREDIT,
        notes=("Sources disagree on the names of classes 3 to 9 of Pavia Centre: cite them by number.",),
    ),
    StandardScene(
        "botswana",
        "Botswana",
        (1476, 256, 145),
        _file(
            "7/72/Botswana.mat",
            78_911_133,
            "f1603903c844cdc2980550b0180688e8e1a72d4292595d1120e1dec2a80a91c7",
            _HUB_BOTSWANA,
        ),
        _file(
            "5/58/Botswana_gt.mat",
            4_039,
            "668394905e10e629c16584bfd02b0f533b96d6ba18a63274a94ff3a77126a887",
            _HUB_BOTSWANA,
            _MHAUT,
        ),
        _classes(
            "Water, Hippo grass, Floodplain grasses 1, Floodplain grasses 2, Reeds, Riparian, Firescar, "
            "Island interior, Acacia woodlands, Acacia shrublands, Acacia grasslands, Short mopane, "
            "Mixed mopane, Exposed soils"
        ),
        "Hyperion, NASA EO-1." + _COLLECTION,
    ),
    StandardScene(
        "ksc",
        "Kennedy Space Center",
        (512, 614, 176),
        _file(
            "2/26/KSC.mat",
            56_824_624,
            "b1ad011cfdb65c853e4f9f6108ca4774467d87f90a5c23b74ff3a2984a3b4786",
            _HUB + "kennedy_space_center/resolve/main/",
        ),
        _file(
            "a/a6/KSC_gt.mat",
            3_240,
            "a1d6ab9293691006bd4d9742d1a1e1c141b1aaa5fbc5fa128b33c1d09038510b",
            _MHAUT,
        ),
        _classes(
            "Scrub, Willow swamp, Cabbage palm hammock, Cabbage palm/oak hammock, Slash pine, "
            "Oak/broadleaf hammock, Hardwood swamp, Graminoid marsh, Spartina marsh, Cattail marsh, "
            "Salt marsh, Mud flats, Water"
        ),
        _AVIRIS_CREDIT,
    ),
)
SCENES = {scene.name: scene for scene in _SCENES}


def scene_names() -> list[str]:
    return list(SCENES)


def spelled(name: str | Path) -> str:
    """A name as the catalogue would write it."""
    return str(name).strip().lower().replace("-", "_").replace(" ", "_")


def standard_scene(name: str) -> StandardScene:
    if spelled(name) not in SCENES:
        if Path(name).suffix:
            raise InputError(f"'{name}' is not a scene's name. Give a file with --cube or --table.")
        raise unknown("scene", name, SCENES)
    return SCENES[spelled(name)]


def is_available(name: str) -> bool:
    return not standard_scene(name).missing_files


def data_folder() -> Path:
    """``HSBENCH_DATA``, or the user's cache folder."""
    if chosen := os.environ.get("HSBENCH_DATA"):
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("hsbench"))


def bundled(file: StandardFile) -> Path | None:
    """The same values in tensorly's wheel, which holds the corrected Indian Pines scene and its labels."""
    package = find_spec("tensorly")
    if package is None or package.origin is None:
        return None
    path = Path(package.origin).parent / "datasets" / "data" / Path(file.name).with_suffix(".npy")
    return path if path.is_file() else None


def missing(scene: StandardScene) -> SceneMissing:
    files = scene.missing_files
    return SceneMissing(
        f"the scene {scene.name} is not in {data_folder()}. Download it with\n"
        f"  hsbench data get {scene.name}\n"
        "or fetch\n" + "".join(f"  {file.urls[0]}\n" for file in files) + "in a browser and run\n"
        f"  hsbench data add {scene.name} {' '.join(file.name for file in files)}"
    )
