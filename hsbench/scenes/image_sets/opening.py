"""Opening every image of a request, so that a fault in any is found before the first is read."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.cells import any_number
from hsbench.scenes.image_sets.pairing import ImageFiles, Match, namesakes, pair
from hsbench.scenes.labels.annotation import ImageName, LabelFile, LabelRequest
from hsbench.scenes.labels.label_files import open_labels
from hsbench.scenes.labels.label_maps import LabelMap
from hsbench.scenes.labels.row_tables import ImageTable
from hsbench.scenes.metadata.file_metadata import SCALE_FACTOR, Metadata
from hsbench.scenes.reading import cube_layout, user_arrays
from hsbench.scenes.reading.calibration import Reference, open_reference
from hsbench.scenes.reading.file_argument import open_source
from hsbench.scenes.reading.request import DataRequest
from hsbench.scenes.reading.same_bands import check_same_bands
from hsbench.scenes.reading.uncleaned import UncleanedScene
from hsbench.scenes.reading.user_files import (
    OpenedImage,
    annotate,
    grid_of,
    open_image,
    settled,
    with_wavelengths,
)
from hsbench.text import listed

_REFERENCES = ("--white", "--dark")


@dataclass(frozen=True, eq=False)
class ImageSet:
    """``references`` has each image's white and dark, as the user gave them."""

    request: DataRequest
    images: Sequence[OpenedImage]
    references: Sequence[tuple[Any, Any]]
    label_files: Sequence[LabelFile] = ()

    @property
    def labels_every_pixel(self) -> bool:
        return bool(self.label_files) and all(isinstance(file, ImageTable) for file in self.label_files)

    def read(
        self, is_standard: Callable[[UncleanedScene], bool] = lambda raw: False
    ) -> Iterator[UncleanedScene]:
        """One image after another, labelled and calibrated."""
        opened = _reference_opener()
        for image, given in zip(self.images, self.references, strict=True):
            raw = image.read()
            if len(self.images) == 1:
                self._finish()
            white, dark = opened(given, image.shape[2])
            yield settled(raw, self.request, white, dark, is_standard=is_standard(raw))
        if len(self.images) > 1:
            self._finish()

    def check_alike(self) -> None:
        """Refuse images that differ in their bands or their scale, or from their references."""
        metadata = [with_wavelengths(i.metadata, i.shape[2], self.request, i.title) for i in self.images]
        described = [
            (image.title, image.shape[2], own) for image, own in zip(self.images, metadata, strict=True)
        ]
        kinds = [
            (count, b"" if own.wavelengths is None else own.wavelengths.tobytes())
            for _, count, own in described
        ]
        counts = Counter(kinds)
        usual = described[max(range(len(kinds)), key=lambda at: (bool(kinds[at][1]), counts[kinds[at]]))]
        for title, count, own in described:
            check_same_bands(title, count, own, *usual)
            _check_same_scale(title, own, usual[0], usual[2])
        if usual[1] == 1:
            raise InputError(
                f"{usual[0]} has one band, as have the others. Each --cube is an image of its own: stack the "
                "bands into one file first, as with 'gdal_merge -separate'."
            )
        if usual[2].wavelengths is not None and (
            unsaid := [t for t, _, own in described if own.wavelengths is None]
        ):
            warn(f"No wavelengths are given in {listed(unsaid)}; they are taken to be those of {usual[0]}.")
        opened = _reference_opener()
        for image, given in zip(self.images, self.references, strict=True):
            for reference in filter(None, opened(given, image.shape[2])):
                reference.check_suits(image.title, image.shape, image.metadata)

    def _finish(self) -> None:
        for file in self.label_files:
            file.finish()


def open_images(request: DataRequest) -> ImageSet:
    if not request.files("cube"):
        return _of_arrays(request)
    wanted = request.label_request
    given = {
        wanted.flag: request.files("truth"),
        "--white": request.files("white"),
        "--dark": request.files("dark"),
    }
    paired = pair(request.files("cube"), given)
    wanted = replace(wanted, one_of_many=len(paired) > 1)
    names = [ImageName(files.cube.path, files.cube.key or "") for files in paired]
    served: dict[Match | None, list[int]] = {}
    for at, files in enumerate(paired):
        served.setdefault(files.partners.get(wanted.flag), []).append(at)
    cubes_of = {match: [paired[at].cube for at in own] for match, own in served.items()}
    label_files: dict[Match, LabelFile] = {}
    images = []
    for files, name in zip(paired, names, strict=True):
        source, match = open_source(files.cube.written), files.partners.get(wanted.flag)
        if match is not None and match not in label_files:
            is_image = cube_layout.possible_layouts(source)[0].is_image
            own = [names[at] for at in served[match]]
            label_files[match] = open_labels(match.written, wanted, own, is_image=is_image, cube=source)
        labels = None if match is None else label_files[match]
        if match is not None and labels is not None and len(served[match]) > len(given[wanted.flag]):
            _check_shared(labels, match, files, cubes_of[match], source)
        in_files = wanted if request.truth is None or labels else LabelRequest()
        images.append(open_image(source, name, in_files, labels))
    if request.truth is not None and not request.files("truth"):
        images = _with_arrays(images, request, wanted)
    references = [_references_of(files, request) for files in paired]
    return ImageSet(request, images, references, list(label_files.values()))


def _of_arrays(request: DataRequest) -> ImageSet:
    is_list = user_arrays.is_list_of_images(request.cube)
    titles = [f"image {at + 1}" for at in range(len(request.cube))] if is_list else [user_arrays.TITLE]
    raws = map(user_arrays.read_array, request.cube if is_list else [request.cube], titles)
    images = [
        OpenedImage(r.title, r.cube.shape, r.cube.dtype, r.is_image, r.metadata, partial(replace, r))
        for r in raws
    ]
    wanted = replace(request.label_request, one_of_many=len(images) > 1)
    if request.truth is None and (wanted.column is not None or wanted.group_column is not None):
        raise InputError("An array has no columns. Give --labels, --target and --groups as arrays.")
    references = [(request.files(key) or [getattr(request, key)])[0] for key in ("white", "dark")]
    return ImageSet(
        request, _with_arrays(images, request, wanted), [(references[0], references[1])] * len(images)
    )


def _with_arrays(images: list[OpenedImage], request: DataRequest, wanted: LabelRequest) -> list[OpenedImage]:
    """With the labels and groups that Python gave: for a list of images, a list of each."""
    is_list = len(images) > 1 or user_arrays.is_list_of_images(request.cube)

    def each(flag: str, given: Any) -> Sequence[Any]:
        if given is None or not is_list:
            return [given] * len(images)
        if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(images):
            raise InputError(f"{flag}: give a list with an entry for each of the {len(images)} images.")
        return list(given)

    def read(image: OpenedImage, truth: Any, groups: Any) -> UncleanedScene:
        raw, size = image.read(), image.shape[:2]
        if truth is not None:
            is_one_value = is_list and np.ndim(truth) == 0 and not request.files("truth")
            raw = annotate(raw, np.full(size, truth) if is_one_value else truth, wanted)
        return user_arrays.with_groups(
            raw, np.full(size, groups) if is_list and groups is not None and np.ndim(groups) == 0 else groups
        )

    files = request.files("truth")
    truths = each(wanted.flag, files[0] if len(files) == 1 and not is_list else request.truth)
    return [
        replace(image, read=partial(read, image, truth, groups))
        for image, truth, groups in zip(images, truths, each("--groups", request.groups), strict=True)
    ]


def _references_of(files: ImageFiles, request: DataRequest) -> tuple[Any, Any]:
    white, dark = (
        files.partners[flag].written if flag in files.partners else getattr(request, flag[2:])
        for flag in _REFERENCES
    )
    return white, dark


def _reference_opener() -> Callable[[tuple[Any, Any], int], list[Reference | None]]:
    """Opens a pair of references, keeping the last, which most often serves the next image too."""
    from_file = lru_cache(maxsize=2)(open_reference)

    def opened(given: tuple[Any, Any], n_bands: int) -> list[Reference | None]:
        return [
            None
            if own is None
            else (from_file if isinstance(own, str) else open_reference)(flag, own, n_bands)
            for flag, own in zip(_REFERENCES, given, strict=True)
        ]

    return opened


def _check_shared(
    labels: LabelFile, match: Match, files: ImageFiles, cubes: list[Match], source: Any
) -> None:
    """One file serves several images only if it says which of its labels belong to which."""
    layout = cube_layout.possible_layouts(source)[0]
    if not labels.is_placed_for(
        grid_of(str(source.path), layout.shape, layout.is_image, layout.stored.metadata)
    ):
        owner = namesakes([match], cubes)[0] or cubes[0]
        raise InputError(
            f"{match.path} can label one image only, as nothing places it on {files.cube.path}, so there are no "
            f"labels for {listed([cube.path for cube in cubes if cube is not owner])}. Give a file for each image."
        )
    if files.cube is cubes[0] and isinstance(labels, LabelMap) and (own := namesakes([match], cubes)[0]):
        raise InputError(
            f"{match.path} is named after {own.path}, so there are no labels for "
            f"{listed([cube.path for cube in cubes if cube is not own])}. Give a file for each image, "
            "if need be the same one."
        )


def _check_same_scale(title: str, own: Metadata, other_title: str, other: Metadata) -> None:
    def factor(metadata: Metadata) -> str:
        return metadata.envi_fields.get(SCALE_FACTOR, "").strip()

    pairs = [(own.gains, other.gains), (own.offsets, other.offsets)]
    differ = any(
        a is not None and b is not None and not np.allclose(a, b, rtol=1e-3, atol=0) for a, b in pairs
    )
    factors = [any_number(factor(metadata)) for metadata in (own, other)]
    if differ or (None not in factors and factors[0] != factors[1]):
        raise InputError(
            f"{title} and {other_title} state different scale factors, so their stored values cannot be "
            "compared. Save both in the same units."
        )
