"""Both pages in Chromium, opened from disk."""

import pytest

from sbml_signcond.base.vocabulary import VERDICTS
from sbml_signcond.report import tables
from sbml_signcond.report.pages import collection_page, model_page
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import from_dict
from tests.report.support import HOSTILE, record_of

NAMES = ["double_phosphorylation", "enzyme", "partial_laws", "running_example", "schloegl"]
ODD = "BIOMD0000000027 #1 100%é"


def row_of(record):
    return dict(zip(COLUMNS, tables.rows_of(from_dict(record), "models")[0], strict=True))


def write(path, html):
    path.write_text(html, encoding="utf-8")
    return path.as_uri()


def shown(page):
    return page.locator("#table tbody th a:first-child").all_text_contents()


@pytest.fixture(scope="module")
def index(record, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "pages").mkdir()
    found = [*map(record, NAMES), record("futile_cycle") | {"model": ODD, "notes": ["events"]}]
    for item in found:
        write(folder / "pages" / f"{item['model']}.html", model_page(from_dict(item)))
    return write(folder / "index.html", collection_page(map(row_of, found)))


def test_filter_sort_and_follow_a_row(page, index):
    page.goto(index)
    assert shown(page) == [*NAMES, ODD]
    page.select_option("#verdict", "multiple")
    assert shown(page) == ["double_phosphorylation", "schloegl"]
    page.get_by_role("button", name="Variables").click()
    assert shown(page) == ["schloegl", "double_phosphorylation"]
    page.get_by_role("link", name="schloegl").click()
    page.wait_for_url("**/pages/schloegl.html")
    assert "positive steady states" in page.inner_text("#verdict")
    dashes = "line => getComputedStyle(line).strokeDasharray"
    assert page.locator("polyline.stable").first.evaluate(dashes) == "none"
    assert page.locator("polyline.unstable").first.evaluate(dashes) != "none"
    page.go_back()
    assert shown(page) == ["schloegl", "double_phosphorylation"]


def test_search_charts_and_other_filters(page, index):
    page.goto(index)
    page.fill("#search", "CYCLE double")
    assert shown(page) == ["double_phosphorylation"]
    page.fill("#search", "nothing like this")
    assert page.inner_text("#status") == "No model matches."
    page.click("#reasons .bar[value=missing_kinetic_law]")
    assert shown(page) == []
    page.fill("#search", "")
    assert shown(page) == ["partial_laws"]
    page.click("#clear")
    page.select_option("#kinetics", "power_law")
    assert shown(page) == ["running_example"]
    page.click("#clear")
    page.select_option("#note", "events")
    assert shown(page) == [ODD]
    counts = page.locator("#verdicts .count").all_text_contents()
    assert counts == ["1", "2", "0", "2", "0", "0", "1", "0"]


def test_the_index_says_when_its_table_is_cut_off(page, index):
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(index)
    page.wait_for_selector(".cue:has-text('Scroll sideways')")
    page.set_viewport_size({"width": 1600, "height": 700})
    page.wait_for_selector(".cue:has-text('Scroll sideways')", state="detached")


def test_empty_cells_sort_last(page, index):
    page.goto(index)
    for order in ("ascending", "descending"):
        page.get_by_role("button", name="Variables").click()
        assert page.get_attribute("[data-column=species]", "aria-sort") == order
        assert shown(page)[-1] == "partial_laws"


def test_the_keyboard_alone(page, index):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reaches {selector}")

    page.goto(index)
    tab_to(".bar.exactly_one")
    tab_to("[data-column=model] button")
    assert shown(page) == [ODD, "running_example"]
    link = page.get_attribute(".outside", "href")
    assert link == "https://www.biomodels.org/BIOMD0000000027"
    tab_to("#table tbody a")
    page.wait_for_url("**/pages/BIOMD*")
    assert page.get_by_role("link", name="BioModels").get_attribute("href") == link
    tab_to("#back a")
    page.wait_for_url("**/index.html#*")
    assert shown(page) == [ODD, "running_example"]


def test_a_page_on_its_own_has_no_way_back(page, record, tmp_path):
    page.goto(write(tmp_path / "enzyme.html", model_page(from_dict(record("enzyme")))))
    assert page.locator("#back").is_hidden()


def test_ten_thousand_rows_keep_the_document_small(page, record, tmp_path):
    row = row_of(record("enzyme"))
    rows = [
        row | {"model": f"m{i}", "verdict": VERDICTS[i % 8], "species": i} for i in range(10_000)
    ]
    page.goto(write(tmp_path / "index.html", collection_page(rows)))
    assert page.locator("*").count() < 4000
    page.click("[data-column=model] button", click_count=2)
    assert shown(page)[:2] == ["m9999", "m9998"]
    page.select_option("#verdict", "none")
    page.click("#next")
    assert page.inner_text("#status") == "Rows 101 to 200 of 1250"
    page.fill("#page", "99")
    page.keyboard.press("Enter")
    assert shown(page)[-1] == "m0"


def test_no_rows_and_a_damaged_address(page, tmp_path):
    page.goto(write(tmp_path / "index.html", collection_page([])) + "#sort=x&verdict=y&page=-z%")
    assert page.inner_text("#status") == "No model matches."


def test_names_stay_text(page, hostile, tmp_path):
    page.goto(write(tmp_path / "model.html", model_page(from_dict(hostile))))
    assert page.inner_text("h1") == HOSTILE
    assert page.locator("img, #x").count() == 0
    row = row_of(hostile) | dict.fromkeys(("reason", "notes", "kinetics"), HOSTILE)
    page.goto(write(tmp_path / "index.html", collection_page([row])))
    page.click("#reasons .bar")
    assert shown(page) == [HOSTILE]
    assert page.locator("img, #x").count() == 0


def test_nothing_overflows_a_narrow_screen(page, index, record, hostile, tmp_path):
    found = [hostile, record("goodwin"), record("running_example", "a,c")]
    found.append(record("example20_two", "a") | {"name": "x" * 200})
    pages = [
        write(tmp_path / f"{i}.html", model_page(from_dict(item))) for i, item in enumerate(found)
    ]
    page.set_viewport_size({"width": 340, "height": 700})
    for address in (index, *pages):
        page.goto(address)
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_without_javascript_the_models_are_listed(browser, index):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.goto(index)
    assert page.locator("noscript a").all_text_contents() == [*NAMES, ODD]
    page.close()


def test_filters_by_bistable_count_and_core(page, record, tmp_path):
    row = row_of(record("enzyme")) | {"core_verdict": None, "count_complete": True}
    rows = {
        "published": {"positive_states": 3, "stable_states": 2},
        "witness": {"positive_states": 1, "stable_states": 1, "bistable": True},
        "open": {"positive_states": 1, "stable_states": 0, "count_complete": False},
        "core": {"positive_states": 0, "core_verdict": "multiple"},
        "quick": dict.fromkeys(("positive_states", "stable_states", "count_complete")),
    }
    html = collection_page(row | cells | {"model": name} for name, cells in rows.items())
    page.goto(write(tmp_path / "index.html", html))
    for name, value, expected in [
        ("bistable", "published", ["published"]),
        ("bistable", "witness", ["witness"]),
        ("bistable", "either", ["published", "witness"]),
        ("count", "0", ["core"]),
        ("count", "1", ["witness"]),
        ("count", "many", ["published"]),
        ("count", "open", ["open"]),
        ("core", "multiple", ["core"]),
    ]:
        page.click("#clear")
        page.select_option(f"#{name}", value)
        assert shown(page) == expected
    page.reload()
    assert shown(page) == ["core"]


def test_a_narrow_index_keeps_the_names(page, index, record):
    page.goto(index)
    for width in (1200, 400):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.inner_text("#table").count(record("enzyme")["name"]) == 1


def test_theorems_that_do_not_bear_on_the_answer_are_folded(page, record, tmp_path):
    page.goto(write(tmp_path / "a.html", model_page(from_dict(record("edelstein")))))
    assert page.locator(".tick.no:visible").count() == 0
    assert "complex-balanced" not in page.inner_text("main")
    assert page.locator("#covers").is_visible()
    assert "--witness" in page.inner_text("#steps")
    page.click("#other-tests > summary")
    assert page.locator("#at_most_one_cbe").is_visible()
    page.goto(write(tmp_path / "b.html", model_page(from_dict(record("running_example")))))
    assert page.locator("#closure").is_visible()


def test_a_gene_circuit_shows_its_loop_and_its_own_laws(page, record, tmp_path):
    page.goto(write(tmp_path / "a.html", model_page(from_dict(record("toggle_switch")))))
    assert page.locator("#network .vertex").count() == 2
    assert page.locator("#network .link.marked polygon").count() == 2
    assert page.inner_text("#network .named").count("⊣") == 2
    laws = "".join(page.locator("#network td.law:visible").all_inner_texts())
    assert all(name in laws for name in record("toggle_switch")["network"]["parameters"])


def test_no_name_or_number_is_split_at_400_pixels(page, tmp_path):
    long = "PhosphorylatedRibosomalKinaseP90"
    text = f"""
        {long} + Q -> R; k*{long}*Q - 1.25e-7*R;  R -> W; 2.5e-9*R/(3.5e-8 + R)
        k = 1; {long} = 1.5e-7; Q = 2.5e-7; R = 0; W = 0; Q is "Cdc2-cyclin-P"; R is "p-Rsk-Cdc2"
    """
    page.set_viewport_size({"width": 400, "height": 700})
    page.goto(write(tmp_path / "a.html", model_page(from_dict(record_of(text)))))
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert any(long in line for line in page.locator(".vertex text").all_text_contents())
    words = page.evaluate(
        """() => {
          const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = [];
          const wanted = /Phos\\w+|\\S*Cdc2[\\w-]*|[\\d.]+e-\\d+/g;
          while (walker.nextNode()) {
            for (const word of walker.currentNode.data.matchAll(wanted)) {
              const range = new Range();
              range.setStart(walker.currentNode, word.index);
              range.setEnd(walker.currentNode, word.index + word[0].length);
              found.push([word[0], range.getClientRects().length]);
            }
          }
          return found;
        }"""
    )
    assert len(words) > 20
    assert [word for word, lines in words if lines > 1] == []
