import shutil

import pytest

from hsbench.reporting.answer import opening
from hsbench.reporting.report_files import Section, write_report
from hsbench.reporting.tables.table import Table
from tests.reporting.generated import HOSTILE, hostile_run

RUN = hostile_run()
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("needs Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    """The page, moved away from the rest of its folder."""
    folder = tmp_path_factory.mktemp("run")
    numbers = Table(
        "numbers", "Numbers", ["name", "delta"], [["b", 9.0], ["d", None], ["a", -2.0], ["c", 10.0]]
    )
    write_report(RUN, folder, [Section("Against the <paper>", ["<i>Close.</i>"], [numbers])])
    return (folder / "report.html").rename(tmp_path_factory.mktemp("shared") / "report.html").as_uri()


@pytest.fixture(scope="module")
def page(browser, address):
    page = browser.new_page(offline=True)
    page.events = []
    page.on("request", lambda request: request.url == address or page.events.append(request.url))
    page.on("console", lambda message: page.events.append(message.text))
    page.on("pageerror", lambda error: page.events.append(error.message))
    page.on("dialog", lambda dialog: (page.events.append(dialog.message), dialog.dismiss()))
    page.goto(address)
    return page


def test_it_needs_nothing_else_and_opens_with_the_answer(page):
    assert page.events == []
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [960] + [1400] * 8
    assert page.locator("h2").all_inner_texts() == [
        *("The answer", "Also worth knowing", "Tables", "Figures", "Against the <paper>", "Data", "Protocol")
    ]
    assert page.locator("#answer .prose p").all_text_contents() == opening(RUN)
    assert len(opening(RUN)) <= 3 and page.locator("#answer figure").count() == 1
    assert "57.0% of the test pixels touch" in page.inner_text("#tables")


def test_names_stay_text(page):
    assert page.inner_text("h1") == RUN.title
    assert page.locator("#data li").all_text_contents() == HOSTILE
    assert page.inner_text("pre") == RUN.config_text
    assert page.locator("#tables table").first.locator("td:first-child").all_inner_texts()[:-1] == HOSTILE
    assert set(HOSTILE) <= set(page.locator("th").all_text_contents())
    assert (page.locator("script").count(), page.locator("i, b, img[onerror]").count()) == (1, 0)


def test_columns_sort_as_numbers_or_text_with_gaps_last(page):
    orders = []
    for heading in ("delta", "delta", "name"):
        page.locator("#part-1 th", has_text=heading).click()
        orders.append("".join(page.locator("#part-1 td:first-child").all_inner_texts()))
    assert orders == ["cbad", "abcd", "abcd"]


def test_tabs_show_one_table_at_a_time(page):
    page.get_by_role("button", name="Kappa").click()
    assert [title.split()[0] for title in page.locator(".tabs h3:visible").all_inner_texts()] == ["Kappa"]


@pytest.mark.parametrize("width", [1366, 360])
def test_the_page_never_scrolls_sideways(page, width):
    page.set_viewport_size({"width": width, "height": 768})
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_without_scripts_every_table_shows(browser, address):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.goto(address)
    assert page.locator(".tabs table:visible").count() == page.locator(".tabs table").count() == 6
