"""From repeated flags and patterns to a list of images, each with its labels and references."""

import glob
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hsbench.errors import InputError, warn
from hsbench.scenes.formats.envi_files import header_of
from hsbench.scenes.reading.file_argument import split_source
from hsbench.text import listed

MAX_IMAGES = 100_000

_WILDCARD = re.compile(r"\*\*/|\*+|\?")
_WILDCARD_OR_CHOICE = re.compile(r"\*\*/|\*+|\?|\[!?[\w-]+\]")
_SIDECARS = (
    ".xml",
    ".ovr",
    ".msk",
    ".tfw",
    ".pgw",
    ".wld",
    ".prj",
    ".sta",
    ".stx",
    ".enp",
    ".shx",
    ".dbf",
    ".cpg",
)


@dataclass(frozen=True)
class Match:
    """A file, as ``FILE[:variable]``. ``key`` is what the wildcards matched, and None without a pattern."""

    written: str
    path: Path
    key: str | None = None


@dataclass(frozen=True)
class ImageFiles:
    """``partners`` are by flag. A partner that is given once serves every image."""

    cube: Match
    partners: Mapping[str, Match]


def is_pattern(written: str) -> bool:
    return _WILDCARD_OR_CHOICE.search(written) is not None and not split_source(written)[0].exists()


def has_matches(written: str) -> bool:
    return is_pattern(written) and bool(_files_matching(_split_pattern(written)[0]))


def expand(written: str, flag: str) -> list[Match]:
    """The files that a name or a pattern stands for, with 2 before 10."""
    if not is_pattern(written):
        return [Match(written, split_source(written)[0])]
    pattern, after = _split_pattern(written)
    found = _files_matching(pattern)
    if not found:
        raise InputError(f"{flag}: no file matches {pattern}. Check the pattern and the folder.")
    if len(found) > MAX_IMAGES:
        raise InputError(f"{flag}: {len(found):,} files match {pattern}; the limit is {MAX_IMAGES:,}.")
    names = sorted(found, key=lambda name: (natural_order(str(Path(name).with_suffix(""))), name))
    return [Match(name + after, Path(name), found[name]) for name in names]


def pair(cubes: Sequence[str], partners: Mapping[str, Sequence[str]]) -> list[ImageFiles]:
    """Repeated flags pair by their order, and patterns by what their wildcards matched."""
    expanded = {flag: [expand(each, flag) for each in given] for flag, given in partners.items() if given}
    taken = {
        flag: {_identity(match.path) for own in lists for match in own} for flag, lists in expanded.items()
    }
    references = taken.get("--white", set()) | taken.get("--dark", set())
    images = [_without(expand(each, "--cube"), set().union(*taken.values())) for each in cubes]
    flat = [match for own in images for match in own]
    _refuse_repeats(flat)
    paired = {}
    for flag, lists in expanded.items():
        if flag not in ("--white", "--dark"):
            lists = [_without(own, references) for own in lists]
        paired[flag] = _partners(images, lists, flag)
    return [ImageFiles(cube, {flag: own[at] for flag, own in paired.items()}) for at, cube in enumerate(flat)]


def set_name(cubes: Sequence[str]) -> str:
    """A name for what these files and patterns hold: the start that they share, or else their folder."""
    paths = [Path(_split_pattern(written)[0]) for written in cubes]
    stems = [_WILDCARD.split(path.stem)[0] for path in paths]
    if len(paths) == 1 and not _WILDCARD.search(str(paths[0])):
        return Path(cubes[0]).stem
    shared = os.path.commonprefix(stems).rstrip("0123456789").strip(" _-.")  # noqa: RUF071
    folders = [part for part in paths[0].parent.parts if part.strip("./\\") and not _WILDCARD.search(part)]
    return shared if len(shared) > 2 else folders[-1] if folders else "images"


def natural_order(text: str) -> list[object]:
    return [
        int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]{1,18})", text.casefold()))
    ]


def namesakes(partners: Sequence[Match], cubes: Sequence[Match]) -> list[Match | None]:
    """For each partner, the cube with the longest name that is part of its own: tray1 is part of tray1_mask,
    but not of tray12_mask. None if there is no such cube, or several."""
    by_stem: dict[str, list[Match]] = {}
    for cube in cubes:
        by_stem.setdefault(cube.path.stem, []).append(cube)

    def namesake(stem: str) -> Match | None:
        words = [word.span() for word in re.finditer(r"[^\W_]+", stem)]
        parts = [stem[first:stop] for first, _ in words for _, stop in words if stem[first:stop] in by_stem]
        found = by_stem[max(parts, key=len)] if parts else []
        return found[0] if len(found) == 1 else None

    return [namesake(partner.path.stem) for partner in partners]


def _split_pattern(written: str) -> tuple[str, str]:
    variable = re.search(r"(?<=[\w*?\]]{2}):(?![/\\])[^*?]*$", written)
    return (written[: variable.start()], variable[0]) if variable else (written, "")


def _files_matching(pattern: str) -> dict[str, str]:
    # Brackets are more often part of a folder's name than a choice of letters.
    return _matches(pattern, _WILDCARD) or _matches(pattern, _WILDCARD_OR_CHOICE)


def _matches(pattern: str, wildcard: re.Pattern[str]) -> dict[str, str]:
    """Each matching file and its key. Of an ENVI pair only the header counts, and sidecars do not."""
    pattern = Path(pattern).expanduser().as_posix()
    plain, marks = wildcard.split(pattern), [*wildcard.findall(pattern), ""]
    escaped = "".join(glob.escape(text) + mark for text, mark in zip(plain, marks, strict=True))
    shape = re.compile(
        "".join(re.escape(text) + _group(mark) for text, mark in zip(plain, marks, strict=True)), re.I
    )
    found = glob.glob(escaped, recursive=True)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    names = {Path(name).as_posix() for name in found if Path(name).is_file()}
    is_any_suffix = marks[-2:-1] != [] and plain[-1] == ""
    if is_any_suffix:
        names = {name for name in names if not name.lower().endswith(_SIDECARS)}
        names -= {name for name in names if not name.lower().endswith(".hdr") and _has_header_in(name, names)}
    keys = {}
    for name in names:
        parts = list(match.groups()) if (match := shape.fullmatch(name)) else [name]
        if is_any_suffix:
            parts[-1] = "" if plain[-2].endswith(".") else parts[-1].removesuffix(Path(name).suffix)
        # A name that the pattern matches twice, as in tray1/capture/tray1.hdr, counts once.
        keys[name] = "/".join(dict.fromkeys(part.strip("/") for part in parts if part))
    return keys


def _has_header_in(name: str, names: set[str]) -> bool:
    header = header_of(Path(name))
    return header is not None and header.as_posix() in names


def _group(mark: str) -> str:
    if mark.startswith("["):
        return "([^/])"
    return {"": "", "?": "([^/])", "**/": "((?:[^/]+/)*)"}.get(mark, "([^/]*)")


def _identity(path: Path) -> Path:
    """The same for an ENVI header and its data file."""
    is_raw = path.suffix.lower() in ("", ".img", ".raw", ".dat", ".bil", ".bip", ".bsq", ".sli")
    return ((is_raw and path.is_file() and header_of(path)) or path).resolve()


def _without(matches: list[Match], taken: set[Path]) -> list[Match]:
    """A pattern such as *.hdr also matches the masks and references, which are no images."""
    if not taken or matches[0].key is None:
        return matches
    return [match for match in matches if _identity(match.path) not in taken] or matches


def _refuse_repeats(cubes: Sequence[Match]) -> None:
    seen: set[tuple[Path, str]] = set()
    for cube in cubes if len(cubes) > 1 else ():
        image = _identity(cube.path), split_source(cube.written)[1]
        if image in seen:
            raise InputError(f"--cube: {cube.written} is given twice. Give each image once.")
        seen.add(image)


def _partners(images: list[list[Match]], lists: list[list[Match]], flag: str) -> list[Match]:
    cubes, partners = ([match for own in nested for match in own] for nested in (images, lists))
    if len(partners) == 1 and (partners[0].key is None or len(cubes) == 1 or flag in ("--white", "--dark")):
        return partners * len(cubes)
    if len(lists) != len(images):
        return _by_name(cubes, partners, flag)
    found = [
        partner
        for own, given in zip(images, lists, strict=True)
        for partner in _for_one_flag(own, given, flag)
    ]
    if all(partner.key is None for partner in partners) and len(set(found)) == len(found):
        for cube, partner, other in zip(cubes, found, namesakes(found, cubes), strict=True):
            if other is not None and other != cube:
                warn(
                    f"{partner.path} goes with {cube.path} by the order of the flags, "
                    f"though it is named after {other.path}."
                )
    return found


def _for_one_flag(cubes: list[Match], partners: list[Match], flag: str) -> list[Match]:
    if partners[0].key is None or len(cubes) == len(partners) == 1:
        return partners * len(cubes)
    if not {cube.key for cube in cubes} & {partner.key for partner in partners}:
        return _by_name(cubes, partners, flag)
    by_key: dict[str | None, Match] = {}
    for partner in partners:
        if (other := by_key.setdefault(partner.key, partner)) is not partner:
            raise InputError(
                f"{flag}: {other.path} and {partner.path} are both for '{partner.key}'. Narrow the pattern."
            )
    keys = {cube.key for cube in cubes}
    _refuse_unpaired(
        [cube for cube in cubes if cube.key not in by_key],
        [partner for partner in partners if partner.key not in keys],
        flag,
        "Patterns pair by the part that * matched.",
    )
    return [by_key[cube.key] for cube in cubes]


def _by_name(cubes: list[Match], partners: list[Match], flag: str) -> list[Match]:
    """Where neither order nor wildcards can, the files' names may pair them."""
    own: dict[Match, Match] = {}
    for partner, cube in zip(partners, namesakes(partners, cubes), strict=True):
        if cube is not None:
            own.setdefault(cube, partner)
    if not own and all(match.key is None for match in (*cubes, *partners)):
        own = dict(zip(cubes, partners, strict=False))
    used = set(own.values())
    _refuse_unpaired(
        [cube for cube in cubes if cube not in own],
        [partner for partner in partners if partner not in used],
        flag,
        f"Give {flag} once for each --cube, or both as patterns in which * matches the same part.",
    )
    return [own[cube] for cube in cubes]


def _refuse_unpaired(cubes: list[Match], partners: list[Match], flag: str, advice: str) -> None:
    faults = [
        f"no {missing} for {listed([match.path for match in matches])}"
        for missing, matches in ((flag, cubes), ("--cube", partners))
        if matches
    ]
    if faults:
        raise InputError(f"there is {', and '.join(faults)}. {advice}")
