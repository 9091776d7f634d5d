"""Print each dependency of the product, extras included, pinned to its lowest version. For scripts/test-lowest."""

import re
import tomllib
from pathlib import Path


def lowest_versions() -> list[str]:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [
        wanted
        for name, wanted in project["optional-dependencies"].items()
        if name not in ("test", "benchmark")
    ]
    requirements = [*project["dependencies"], *(requirement for extra in extras for requirement in extra)]
    return [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in requirements]


if __name__ == "__main__":
    print("\n".join(lowest_versions()))
