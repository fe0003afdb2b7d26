"""A report, tried in Chromium as a new reader would."""

import numpy as np
import pytest
from playwright.sync_api import expect

import fastbta
from fastbta import models
from fastbta.graph import annotated
from fastbta.viz import node_cards
from tests.cli.running import run
from tests.viz import cases
from tests.viz.pointer import place_of
from tests.viz.test_report import opened, selected

SCANS = [f"connectome_sub-{number:02}_ses-baseline_aal" for number in range(1, 13)]
GROUPS = [f"patients with early onset, type {kind}, never medicated" for kind in "AB"]
LONG = f"{'Universidade ' * 10}de São Paulo{' e mais' * 20}"

# The names of a chart that have no leading line, each with whether its own dot is the nearest.
_BARE_NAMES = """(chart) => {
  const view = chartViews().find(({ model }) => model.name === chart);
  const dots = itemsWith(view, "name");
  const names = [...view.el.closest(".chart").querySelectorAll(".name")];
  return names.filter((name) => !name.previousElementSibling?.matches(".leader")).map((name) => {
    const { x, y, width, height } = name.getBBox();
    const box = { left: x, right: x + width, top: y, bottom: y + height };
    const away = ({ at }) => distanceFrom(at, box);
    return dots.reduce((a, b) => (away(b) < away(a) ? b : a)).value === name.textContent;
  });
}"""


def cells(table, number):
    return table.locator(f"tbody tr:visible td:nth-child({number})").all_text_contents()


def test_the_page_opens_with_the_answer_and_advice_stands_beside_its_panel(page, tmp_path):
    run("analyze", "--example", "karate", "--copies", 2, "--report", tmp_path / "page.html")
    page.goto((tmp_path / "page.html").as_uri())
    expect(page.locator("h1 + p")).to_contain_text("34 nodes and 78 links. Of the nodes, 6 ")
    (doubt,) = page.locator("header .notice").all_text_contents()
    assert "under 20 copies" in doubt
    for chart, remedy in ("probabilities", "--rule ratio"), ("motifs", "--components auto"):
        expect(page.locator(f"figure:has(#{chart}) .notice .remedy")).to_have_text(remedy)
    expect(page.locator("footer")).to_contain_text("--measures r,cv,cc,loc,cc2,K --components 2")


def test_one_table_of_nodes_is_filtered_and_walked_by_keyboard(page, tmp_path):
    stability = fastbta.stability(fastbta.examples.karate(), repeats=4)
    analysis, score = stability.analysis, np.arange(34.0)
    opened(page, analysis, tmp_path, include=[stability, {"score": score}])
    expect(page.locator(".remedy").first).to_have_text('rule="ratio"')
    expect(page.locator("table:has([data-node])")).to_have_count(1)
    table = page.get_by_label("Nodes", exact=True)
    table.get_by_label("Show").select_option(label="Highest score")
    assert cells(table, 2) == [str(label) for label in range(34, 0, -1)]
    table.get_by_label("Filter").fill("3")
    assert cells(table, 2) == ["3"]
    table.get_by_label("Filter").fill("MANY LINKS, a self")
    table.get_by_label("Show").select_option(label="Singular")
    assert cells(table, 2) == ["34", "1", "33"]
    expect(table.get_by_role("status")).to_have_text("3 of 34 rows")

    table.get_by_role("button", name="score").focus()
    for key in "Tab", "ArrowDown", "ArrowDown", "ArrowUp", "Enter":
        page.keyboard.press(key)
    expect(selected(page)).to_have_text("Node 1")


def test_search_finds_any_part_of_a_label_and_works_by_keyboard(page, tmp_path):
    labels = [LONG, LONG.replace("São Paulo", "Łódź"), *(f"member {at}" for at in range(32))]
    opened(page, fastbta.analyze(annotated(fastbta.examples.karate(), labels=labels)), tmp_path)
    for typed, label in zip(("SAO paulo", "lodz"), labels, strict=False):
        page.fill("#search", typed)
        page.press("#search", "Enter")
        expect(selected(page)).to_have_text(f"Node {label}")
    page.fill("#search", "member")
    expect(page.locator("#matches")).to_contain_text("24 more matches")
    second = page.locator("#matches button").nth(1).text_content()
    for key in "ArrowDown", "ArrowDown", "Enter":
        page.press("#search", key)
    expect(selected(page)).to_have_text(f"Node {second}")
    expect(page.locator("#matches")).to_be_hidden()


@pytest.mark.parametrize("knows_all", [True, False])
def test_a_node_without_a_card_says_so_and_no_other_passes_for_it(
    page, tmp_path, monkeypatch, knows_all
):
    monkeypatch.setattr(node_cards, "MOST_LABELS", 5000 * knows_all)
    labels = ["10021", "<b>x", "100", *(f"leaf {at}" for at in range(3998))]
    star = annotated(cases.star(4000), labels=labels)
    monkeypatch.setattr("fastbta.viz.report._selectable", lambda *_: np.array([0, 5]))
    opened(page, fastbta.analyze(star), tmp_path)
    page.evaluate("requestNode(5)")
    page.fill("#search", "100")
    page.press("#search", "Enter")
    absent = page.locator('[data-slot="absent"]')
    if knows_all:
        expect(absent).to_contain_text(
            "Node 100 has no card. This report holds cards for 2 of 4,001"
        )
    else:
        expect(page.locator("#matches")).to_contain_text("No node with a card is named just “100”")
    expect(selected(page)).to_have_text("Node leaf 2")
    page.locator('#neighbourhood [data-node="1"]').dispatch_event("click")
    expect(absent).to_contain_text("Node <b>x has no card")
    page.locator('#neighbourhood [data-node="0"]').dispatch_event("click")
    expect(absent).to_be_hidden()


def test_a_cohort_keeps_its_names_apart_and_follows_the_selection(page, tmp_path):
    makers = (models.barabasi_albert, models.erdos_renyi)
    cohort = fastbta.compare(
        {name: makers[at % 2](60, 180, seed=at) for at, name in enumerate(SCANS)}
    )
    opened(page, cohort, tmp_path, test=cohort.test_groups(GROUPS * 6, permutations=99))
    ticks = page.evaluate(
        """() => [...Bokeh.documents.map((it) => it.get_model_by_name("fingerprints")).find(Boolean)
          .left[0].major_label_overrides.values()]"""
    )
    assert sorted(tick.split("sub-")[1][:2] for tick in ticks) == [name[15:17] for name in SCANS]
    headings = page.get_by_label("Groups by region").locator("th").all_text_contents()
    assert "type A" in headings[1] and "type B" in headings[2]
    assert all(page.evaluate(_BARE_NAMES, "outliers"))

    page.get_by_label("Fingerprints", exact=True).locator('[data-network="3"]').click()
    rings = page.locator("figure:has(#regions) .ring")
    expect(rings).to_have_count(min(4, len(cohort.regions)) + 1)
    _, level = place_of(page, "regions", 0, 100 * (1 - cohort.fingerprints[3, -1]))
    box = rings.last.bounding_box()
    assert box["y"] + box["height"] / 2 == pytest.approx(level, abs=1)


def test_a_name_beside_a_crowd_of_dots_is_nearest_to_its_own_or_has_a_line(page, tmp_path):
    graph = models.barabasi_albert(150, 450)
    places = np.random.default_rng(0).normal(size=(150, 2)) ** 3
    opened(page, fastbta.analyze(annotated(graph, coordinates=places), w=30), tmp_path)
    bare = page.evaluate(_BARE_NAMES, "network")
    assert bare and all(bare)
    assert page.locator("figure:has(#network) path.leader").count() > 0


def test_a_series_tells_who_is_singular_in_any_window(page, tmp_path):
    labels = [*cases.HOSTILE[:7], *(f"<i>{at}" for at in range(73))]
    graphs = [annotated(models.erdos_renyi(80, 240, seed=at), labels=labels) for at in range(8)]
    series = fastbta.compare(graphs, w=30)
    opened(page, series, tmp_path, n_charts=7, span=2)
    nodes = series.node_frame().query("singular")["node"].to_numpy().reshape(8, 30)
    table = page.get_by_label("Who is singular in each network")
    cell = table.locator('[data-network="5"] td').nth(2)
    assert nodes[5, -1] not in cell.inner_text()
    cell.get_by_text("and 22 more").click()
    assert all(label in cell.inner_text() for label in nodes[5])
    table.get_by_label("Filter").fill("ελληνικα")
    is_singular = (nodes == "Ελληνικά").any(axis=1)
    assert (
        len(cells(table, 1))
        == np.count_nonzero(is_singular | np.append(False, is_singular[:-1]))
        > 0
    )
    assert page.locator("img, .scroll :is(b, i)").count() == 0
