"""Write the two single comparisons under results/, and docs/methods.md. Called by scripts/regenerate."""

import shutil
from pathlib import Path

import hsbench
from hsbench.files import write_text
from hsbench.reporting.page.contents import Contents
from hsbench.reporting.tables.formats import render
from hsbench.selectors.listing import as_markdown, describe
from hsbench.selectors.registry import BUILT_IN

ROOT = Path(__file__).parents[1]
METHODS_PAGE = ROOT / "docs" / "methods.md"
_METHODS_HEADING = "## all\n"
_SCORE_COLUMNS = ["scene", "split", "train", "repeat", "method", "n_bands", "classifier", "oa", "aa", "kappa"]
# For each shipped config: the page's opening, and its tables.
_COMPARISONS = {
    "twelve_bands": ("# Twelve bands against all 200", ["OA", "Gain over all bands"]),
    "published_lists": (
        "# Band lists that authors published\n\nEach list is scored as it stands, on Indian Pines, beside random "
        "bands. **Its authors may have seen every label, the test pixels' too**, so these scores are kept out of the "
        "leaderboard.",
        ["Gain over random"],
    ),
}


def methods_page() -> str:
    """The page's own introduction, then a section per method from the code."""
    introduction = METHODS_PAGE.read_text("utf-8").partition(_METHODS_HEADING)[0]
    return introduction + "\n\n".join(as_markdown(describe(name)) for name in BUILT_IN) + "\n"


def publish(name: str, opening: str, table_names: list[str]) -> None:
    results = hsbench.run(name, out=ROOT / "runs" / name)
    if results._run.failures:
        raise SystemExit(f"runs/{name} has failed cells, so it is not published.")
    [tables] = Contents(results._run).setting_tables.values()
    folder = ROOT / "results" / name
    shutil.rmtree(folder, ignore_errors=True)
    source = f"`hsbench run {name}` runs [this config](../../configs/{name}.yaml)."
    shown = render([tables[key] for key in table_names], "markdown")
    write_text(folder / "README.md", "\n\n".join([opening, source, shown]))
    write_text(folder / "scores.csv", results.cells[_SCORE_COLUMNS].to_csv(index=False, float_format="%.2f"))


if __name__ == "__main__":
    write_text(METHODS_PAGE, methods_page())
    for config, page in _COMPARISONS.items():
        publish(config, *page)
