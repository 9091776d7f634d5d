"""Write docs/methods.md from the code. Called by scripts/regenerate."""

from pathlib import Path

from hsbench.files import write_text
from hsbench.selectors.listing import as_markdown, describe
from hsbench.selectors.registry import BUILT_IN

METHODS_PAGE = Path(__file__).parents[1] / "docs" / "methods.md"
_METHODS_HEADING = "## all\n"


def methods_page() -> str:
    """The page's own introduction, then a section per method from the code."""
    introduction = METHODS_PAGE.read_text("utf-8").partition(_METHODS_HEADING)[0]
    return introduction + "\n\n".join(as_markdown(describe(name)) for name in BUILT_IN) + "\n"


if __name__ == "__main__":
    write_text(METHODS_PAGE, methods_page())
