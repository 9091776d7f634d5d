"""Reading and writing configs as YAML."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from hsbench.errors import InputError, unknown
from hsbench.experiment.config.schema import Config, Grid, MethodSpec, SceneSpec, SplitSpec
from hsbench.scenes.image_sets.pairing import has_matches
from hsbench.scenes.reading.file_argument import split_source
from hsbench.scenes.reading.request import FILE_KEYWORDS
from hsbench.settings import as_list, canonical_key, name_and_options, validated

MOST_BYTES = 256 * 1024
MOST_VALUES = 100_000  # once aliases are expanded
MOST_DEPTH = 50

_PATH_KEYS: dict[type, tuple[str, ...]] = {
    SceneSpec: (*FILE_KEYWORDS, "table"),
    SplitSpec: ("train_mask", "test_mask"),
}
_PATH_OPTIONS = ("filters", "curves")
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def shipped_configs() -> Path:
    package = Path(__file__).parents[2]
    return package / "configs" if (package / "configs").is_dir() else package.parent / "configs"


def find_config(name: str) -> Path:
    """A config file, or the shipped config of that name."""
    if Path(name).is_file():
        return Path(name)
    if (Path(name) / "config.yaml").is_file():
        return Path(name) / "config.yaml"
    folder = shipped_configs()
    shipped = {
        path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.rglob("*.yaml"))
    }
    short = name.removeprefix("configs/").removesuffix(".yaml") if name.startswith("configs/") else name
    if short not in shipped:
        raise InputError(f"{name}: no such file, and {unknown('shipped config', name, shipped)}")
    return shipped[short]


def load_config(path: Path, overrides: Sequence[str] = ()) -> Config:
    """The config in ``path`` after ``key=value`` overrides. Its paths count from its own folder."""
    try:
        written = _read_yaml(path)
        if not isinstance(written, dict):
            found = "nothing" if written is None else f"{written!r:.60}"
            raise InputError(f"found {found}, but a config is a mapping with keys such as methods and bands.")
        written = {canonical_key(key, Config.model_fields): value for key, value in written.items()}
        if isinstance(written.get("format"), int) and written["format"] > 1:
            raise InputError(f"format {written['format']} is from a newer hsbench; upgrade to read it.")
        for override in overrides:
            _apply(override, written)
        return with_absolute_paths(validated(Config, {"name": path.stem, **written}), path.parent)
    except InputError as error:
        raise InputError(f"{path}{' with --set' if overrides else ''}: {error}") from None


def config_text(config: Config) -> str:
    """YAML that ``load_config`` reads back as the same experiment."""
    written = config.model_dump(mode="json", exclude_none=True)
    for grid in (written, *written["also"]):
        for split in (split for split in grid.get("split", ()) if split["kind"] != "blocks"):
            del split["block_size"], split["buffer"]
    first = {key: written.pop(key) for key in ("format", "name", "paper", "seed", "margin") if key in written}
    if not written["also"]:
        del written["also"]
    return yaml.safe_dump(
        first | written, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110
    )


def with_absolute_paths(config: Config, folder: Path) -> Config:
    """Anchor file names, so that the stored config runs from any folder."""

    def anchored(spec: Any) -> Any:
        names = {key: getattr(spec, key) for key in _PATH_KEYS.get(type(spec), ("name",))}
        if isinstance(spec, MethodSpec):
            files = {
                key: _anchor(value, folder) for key, value in spec.options.items() if _names_file(key, value)
            }
            spec = spec.model_copy(update={"options": spec.options | files}) if files else spec
        if "name" in names and ".py:" not in spec.name:  # a method or a model that is no file of the user's
            return spec
        return spec.model_copy(update={key: _anchor(name, folder) for key, name in names.items() if name})

    def anchored_grid(grid: Grid) -> Any:
        lists = {key: getattr(grid, key) for key in ("scenes", "methods", "split", "classifiers")}
        return grid.model_copy(
            update={key: list(map(anchored, specs)) for key, specs in lists.items() if specs}
        )

    return anchored_grid(config).model_copy(update={"also": list(map(anchored_grid, config.also))})


def _names_file(option: str, value: Any) -> bool:
    return option.lower() in _PATH_OPTIONS and isinstance(value, str)


def _anchor(name: Any, folder: Path) -> Any:
    """``FILE[:variable]`` or a pattern beside the config, or failing that in the working folder."""
    if isinstance(name, list):
        return [_anchor(each, folder) for each in name]
    for base in (folder, Path()):
        anchored = str(base.resolve() / Path(name).expanduser())
        if name.strip() and (split_source(anchored)[0].exists() or has_matches(anchored)):
            return anchored
    return name


def _read_yaml(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).") from None
    if len(raw) > MOST_BYTES:
        raise InputError(f"is larger than a config may be ({MOST_BYTES // 1024} KB). Is this the right file?")
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    # Text copied from a web page has no-break spaces where YAML needs plain ones.
    return _parse_yaml(re.sub(r"(?m)(^|[:,-])[ \xa0]+", lambda run: run[0].replace("\xa0", " "), text))


def _parse_yaml(text: str) -> Any:
    try:
        _check_size(yaml.parse(text, _Loader))
        _check_unique_keys(yaml.compose(text, _Loader))
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"broken YAML{line}: {error.problem}. Check the brackets, and indent with spaces."
        ) from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"is not YAML text ({str(error).splitlines()[0]}).") from None


def _check_size(events: Iterator[Any]) -> None:
    """Count the values that aliases would expand to, without expanding them."""
    total = 0
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
            sizes[event.anchor] = MOST_VALUES + 1  # an alias to a collection that is still open never ends
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = total - start
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if total > MOST_VALUES or len(opened) > MOST_DEPTH:
            raise InputError(
                f"expands to more than {MOST_VALUES:,} values or {MOST_DEPTH} levels, the limits of a config. "
                "Use fewer aliases."
            )


def _check_unique_keys(node: Any) -> None:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_unique_keys(item)
    elif isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                raise InputError(
                    f"line {key.start_mark.line + 1} gives '{key.value}' a second time; keep one."
                )
            seen.add(str(key.value))
            _check_unique_keys(value)


def _apply(override: str, written: dict[str, Any]) -> None:
    """Set ``key=value``; a key such as ``classifiers.0.engine`` reaches into a list's entry."""
    key, equals, text = override.partition("=")
    if not equals or not key:
        raise InputError(f"found '{override}', but --set takes key=value, as in --set repeats=2.")
    first, *inner = key.strip().split(".")
    first = canonical_key(first, Config.model_fields)
    value = _parse_yaml(text)
    if not inner:
        if first in ("train", "train_per_class"):
            written.pop("train_per_class" if first == "train" else "train", None)
        written[first] = value
        return
    entries = list(as_list(written.get(first, [])))
    if len(inner) != 2 or not inner[0].isdecimal() or int(inner[0]) >= len(entries):
        raise InputError(
            f"'{key}' names nothing: {first} has {len(entries)} entries, counted from 0, as in {first}.0.KEY."
        )
    entry = name_and_options(entries[int(inner[0])], "kind" if first == "split" else "name")
    if not isinstance(entry, dict):
        raise InputError(f"'{key}' names nothing: the entries of {first} have no keys.")
    entries[int(inner[0])] = entry | {inner[1]: value}
    written[first] = entries
