"""The standard images: their files, checksums, classes and credit."""

from hsbench.scenes.catalogue.data_files import StandardFile
from hsbench.scenes.catalogue.kinds import StandardScene, numbered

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


def _file(origin_path: str, size: int, sha256: str, *mirrors: str) -> StandardFile:
    name = origin_path.rpartition("/")[2]
    urls = [mirror + name if mirror.endswith("/") else mirror for mirror in mirrors]
    return StandardFile(name, size, sha256, (_ORIGIN + origin_path, *urls))


_COLLECTION = " Collected by M. Graña, M. A. Veganzones and B. Ayerdi, UPV/EHU."
_PINES_CREDIT = (
    "Baumgardner, Biehl and Landgrebe (2015), Purdue University Research Repository, "
    "doi:10.4231/R7RX991C, CC BY 3.0."
)
_PAVIA_CREDIT = "Paolo Gamba, University of Pavia." + _COLLECTION
_AVIRIS_CREDIT = "AVIRIS, NASA/JPL." + _COLLECTION
_PINES_CLASSES = numbered(
    "Alfalfa, Corn-notill, Corn-mintill, Corn, Grass-pasture, Grass-trees, Grass-pasture-mowed, "
    "Hay-windrowed, Oats, Soybean-notill, Soybean-mintill, Soybean-clean, Wheat, Woods, "
    "Buildings-Grass-Trees-Drives, Stone-Steel-Towers"
)
_SALINAS_CLASSES = numbered(
    "Brocoli_green_weeds_1, Brocoli_green_weeds_2, Fallow, Fallow_rough_plow, Fallow_smooth, Stubble, "
    "Celery, Grapes_untrained, Soil_vinyard_develop, Corn_senesced_green_weeds, Lettuce_romaine_4wk, "
    "Lettuce_romaine_5wk, Lettuce_romaine_6wk, Lettuce_romaine_7wk, Vinyard_untrained, "
    "Vinyard_vertical_trellis"
)
BOTSWANA_CLASSES = numbered(
    "Water, Hippo grass, Floodplain grasses 1, Floodplain grasses 2, Reeds, Riparian, Firescar, "
    "Island interior, Acacia woodlands, Acacia shrublands, Acacia grasslands, Short mopane, "
    "Mixed mopane, Exposed soils"
)
_PINES_LABELS = _file(
    "c/c4/Indian_pines_gt.mat",
    1_125,
    "65c4687a8ab04f6da4789799bc3bc4f6e88bccac3ed6a2e6ae367e5e6b9e429c",
    _HUB_PINES,
    _HYBRIDSN,
    _HXLNWPU,
)

IMAGES = (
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
        numbered(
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
        numbered("Water, Trees, Asphalt, Self-Blocking Bricks, Bitumen, Tiles, Shadows, Meadows, Bare Soil"),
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
        BOTSWANA_CLASSES,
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
        numbered(
            "Scrub, Willow swamp, Cabbage palm hammock, Cabbage palm/oak hammock, Slash pine, "
            "Oak/broadleaf hammock, Hardwood swamp, Graminoid marsh, Spartina marsh, Cattail marsh, "
            "Salt marsh, Mud flats, Water"
        ),
        _AVIRIS_CREDIT,
    ),
)
