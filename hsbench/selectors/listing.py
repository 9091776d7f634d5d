"""What `hsbench methods` and the methods page say about each selector."""

import dataclasses
import inspect
from typing import Any, Literal, get_args, get_origin, get_type_hints

from hsbench.errors import InputError, warn
from hsbench.selectors.base import BandSelector
from hsbench.selectors.registry import method_names, selector_class


def describe(name: str) -> dict[str, Any]:
    kind = selector_class(name)
    selector = kind()
    return {
        "name": name,
        "summary": " ".join((inspect.getdoc(kind) or "").split("\n\n")[0].split()),
        "supervised": selector.supervised,
        "tasks": list(selector.tasks),
        "extra": kind.extra,
        "needs_layout": selector.needs_layout,
        "citation": kind.about.citation,
        "verified": kind.about.verified,
        "departures": list(kind.about.departures),
        "options": _options(kind),
    }


def describe_all() -> list[dict[str, Any]]:
    descriptions = []
    for name in method_names():
        try:
            descriptions.append(describe(name))
        except InputError as error:
            warn(str(error))
    return descriptions


def _options(kind: type[BandSelector]) -> list[dict[str, Any]]:
    hints = get_type_hints(kind)
    return [
        {
            "name": field.name,
            "default": None if field.default in ((), dataclasses.MISSING) else field.default,
            "choices": list(get_args(hints[field.name])) if get_origin(hints[field.name]) is Literal else [],
            "help": field.metadata.get("help", ""),
        }
        for field in dataclasses.fields(kind)  # type: ignore[arg-type]
        if field.name not in ("n_bands", "random_state")
    ]


def served(method: dict[str, Any]) -> str:
    return " or ".join("a quantity" if task == "quantity" else task for task in method["tasks"])


def as_markdown(method: dict[str, Any]) -> str:
    lines = [
        f"## {method['name']}",
        "",
        method["summary"],
        "",
        f"- Source: {method['citation'] or 'not given'}",
        f"- Labels: {'training labels' if method['supervised'] else 'none'}"
        + ("; needs the image layout" if method["needs_layout"] else ""),
        f"- For: {served(method)}",
        *([f"- Needs: the extra `hsbench[{method['extra']}]`"] if method["extra"] else []),
        f"- Verified: {method['verified']}",
    ]
    for option in method["options"]:
        default = str(option["default"]).lower() if isinstance(option["default"], bool) else option["default"]
        default = ",".join(map(str, default)) if isinstance(default, tuple) else default
        others = [str(choice) for choice in option["choices"] if choice != default]
        lines.append(
            f"- Option `{option['name']}{'' if default is None else f'={default}'}`"
            + (f" (or {', '.join(others)})" if others else "")
            + (f": {option['help']}" if option["help"] else "")
        )
    return "\n".join(lines + [f"- Departure: {departure}" for departure in method["departures"]])
