from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from matplotlib.transforms import Bbox
from playwright.sync_api import expect
from typer.testing import CliRunner

import fastbta
from fastbta import models
from fastbta.cli import app
from fastbta.graph import annotated
from fastbta.summaries.sections import PAGE
from fastbta.summaries.wording import p_text
from fastbta.viz import node_cards, write_report
from fastbta.viz.positions import positions_of
from tests.viz import cases
from tests.viz.pointer import place_of, wait_for_charts


def opened(page, result, folder, n_charts=5, **options):
    path = folder / "report.html"
    write_report(result, path, **options)
    page.goto(path.as_uri())
    wait_for_charts(page, 4 if isinstance(result, fastbta.Analysis) else n_charts)
    if isinstance(result, fastbta.Analysis):
        page.wait_for_selector("#neighbourhood .centre")
    assert page.requests_made == [path.as_uri()]


def place_in_network(page, analysis, node):
    return place_of(page, "network", *positions_of(analysis.features.graph, None, 0).places[node])


def selected(page):
    return page.locator('[data-slot="about"] h2')


def names(page, within):
    """The names that are on show, after a check that none covers another but for its halo."""
    shown = page.locator(f"{within} .name")
    boxes = [Bbox.from_bounds(*name.bounding_box().values()).padded(-5) for name in shown.all()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    return shown.all_text_contents()


def column(page, table, number):
    return page.locator(f'[aria-label="{table}"] td:nth-child({number})').all_text_contents()


def test_labels_stay_text_in_the_title_the_table_and_on_hover(page, tmp_path):
    analysis = cases.analysis("hostile")
    opened(page, analysis, tmp_path)
    assert page.title() == "</title><b>$n_$ · fastbta"
    labels = column(page, "Nodes", 2)
    assert labels[:7] == cases.HOSTILE[:7]
    assert labels[8:] == ["two\\nlines\\x00", "\\ud800"]
    for node, label in zip(analysis.singular[:4], cases.HOSTILE, strict=False):
        page.mouse.move(*place_in_network(page, analysis, node))
        expect(page.locator(".bk-tooltip-row-value").first).to_have_text(label)
        page.mouse.click(*place_in_network(page, analysis, node))
        expect(selected(page)).to_have_text(f"Node {label}")
        expect(page.locator("#neighbourhood .centre")).to_have_text(label)
    assert names(page, ".chart")[:2] == cases.HOSTILE[:2]
    page.fill("#search", "<")
    expect(page.locator("#matches button")).to_have_text([cases.HOSTILE[at] for at in (0, 3, 4)])
    assert page.locator("img, .scroll b, h1 b, h2 b, .measures b b, #matches b").count() == 0


def test_a_row_a_dot_or_a_search_selects_a_node_everywhere(page, tmp_path):
    karate = fastbta.examples.karate()
    stability = fastbta.stability(karate, repeats=4)
    analysis, hub = stability.analysis, 33
    opened(page, analysis, tmp_path, include=[stability, {"<i>own": np.arange(34)}])
    expect(selected(page)).to_have_text("Node 17")

    page.get_by_label("Nodes", exact=True).locator(f'[data-node="{hub}"]').click()
    expect(selected(page)).to_have_text("Node 34")
    expect(page.locator("tr[aria-selected]")).to_have_count(1)
    expect(page.locator(".ring")).to_have_count(3)
    place = place_in_network(page, analysis, hub)
    x, y, width, height = page.locator(".ring").first.bounding_box().values()
    assert [x + width / 2, y + height / 2] == pytest.approx(place, abs=1)
    card = page.locator(".measures tr").all_text_contents()
    assert card[1].startswith("r mean degree of the neighbours3.82")
    assert card[-2].strip().endswith(f"stability{stability.frequency[hub]:.4g}")
    assert card[-1].strip() == "<i>own33"

    around = nx.ego_graph(nx.Graph(karate.edges().tolist()), hub, 2)
    links = "shown.links.map((link) => link.map((member) => shown.nodes[member]))"
    assert nx.utils.edges_equal(map(tuple, page.evaluate(links)), around.edges)
    before = names(page, "#neighbourhood")
    page.get_by_title("Zoom in, for more names").click()
    assert set(names(page, "#neighbourhood")) > {"34"}
    assert set(names(page, "#neighbourhood")) - set(before)

    page.mouse.click(*place_of(page, "probabilities", 3, 100 * analysis.probability[24]))
    expect(selected(page)).to_have_text("Node 25")
    page.fill("#search", "1")
    page.press("#search", "Enter")
    expect(selected(page)).to_have_text("Node 1")
    page.fill("#search", "nobody")
    expect(page.locator("#matches")).to_contain_text("No node is named like")


def test_the_command_passes_on_all_its_results_and_its_plane(tmp_path):
    edges, places, page = (tmp_path / name for name in ("edges.txt", "xyz.txt", "page.html"))
    np.savetxt(edges, fastbta.examples.karate().edges(), "%d")
    np.savetxt(places, np.c_[np.arange(34), np.random.default_rng(0).random((34, 3))], "%g")

    def run(*flags):
        return CliRunner().invoke(app, ["analyze", *map(str, (edges, *flags))])

    assert "--plane needs --report" in run("--plane", "xz").stderr
    assert "needs node coordinates" in run("--plane", "xz", "--report", page).stderr
    further = "--repeats", 3, "--anomalies", "--copies", 2
    run("--plane", "coronal", "--report", page, "--coordinates", places, *further)
    html = page.read_text("utf-8")
    assert "coordinates: x across, z up" in html
    assert "3 repeats, each without" in html
    assert "With under 20 copies" in html
    assert f">{fastbta.anomaly_scores(edges).max():.4g}<" in html
    assert f">{p_text(fastbta.significance(edges, copies=2).q_values.min())}<" in html
    assert "<b>NO</b> the non-outliers" in html


@pytest.mark.parametrize(
    ("include", "message"),
    [
        (lambda: np.arange(34), "not one of type ndarray"),
        (lambda: {"score": [1, 2]}, "'score' must hold a number for each of the 34 nodes"),
        (lambda: fastbta.stability(fastbta.examples.karate(), repeats=1, w=2), "other singular"),
        (lambda: fastbta.significance(models.ring(34, 4), copies=1), "of another network"),
    ],
)
def test_a_result_about_other_nodes_is_refused(tmp_path, include, message):
    with pytest.raises(fastbta.InputError, match=message):
        write_report(cases.analysis("karate"), tmp_path / "report.html", include=include())
    assert list(tmp_path.iterdir()) == []


def test_the_table_sorts_by_number_and_by_name(page, tmp_path):
    analysis = fastbta.analyze(fastbta.examples.karate(), w=12)
    opened(page, analysis, tmp_path)
    labels = list(analysis.features.labels[analysis.singular])
    assert column(page, "Nodes", 2) == labels
    table = page.get_by_label("Nodes", exact=True)
    table.get_by_role("button", name="node").click()
    assert column(page, "Nodes", 2) == sorted(labels, key=int)
    for _ in range(2):
        table.get_by_role("button", name="rank").click()
    assert column(page, "Nodes", 2) == labels[::-1]


@pytest.mark.parametrize("name", ["ring", "large star", "large"])
def test_plain_and_large_results_open(page, tmp_path, monkeypatch, name):
    monkeypatch.setattr(node_cards, "MOST_NEIGHBOURHOODS", 1)
    analysis = cases.analysis(name)
    opened(page, analysis, tmp_path)
    assert (f"nodes, {analysis.w:,} (" if analysis.w else "No node") in page.locator(
        ".answer"
    ).text_content()
    assert len(column(page, "Nodes", 1)) == min(analysis.w, PAGE.rows)
    if analysis.w > 1:
        page.get_by_label("Nodes", exact=True).locator("[data-node]").nth(1).click()
        expect(page.locator('[data-slot="around"]')).to_contain_text("rarer nodes only")


def test_a_comparison_names_its_networks(page, tmp_path):
    comparison = cases.comparison("hostile")
    opened(page, comparison, tmp_path)
    assert column(page, "Fingerprints", 2)[:7] == cases.HOSTILE[:7]
    assert column(page, "Fingerprints", 5) == list(map(str, comparison.w))
    page.mouse.move(*place_of(page, "fingerprints", 0.5, 1))
    expect(page.locator(".bk-tooltip-row-value").first).to_have_text(cases.HOSTILE[0])
    page.mouse.click(*place_of(page, "outliers", 1, comparison.outlier_scores().max()))
    row = page.locator("tr[aria-current]")
    expect(row).to_have_attribute("data-network", str(comparison.outlier_scores().argmax()))
    expect(page.locator("figure:has(.rule, .ring)")).to_have_count(4)


def test_a_comparison_with_dates_and_no_regions_opens(page, tmp_path):
    days = np.array(["2020-01-01", "2020-03-01"], "datetime64[s]")
    dated = replace(cases.comparison("no regions"), times=days, starts=days - 86_400, ends=days)
    opened(page, dated, tmp_path, n_charts=7)
    assert column(page, "Fingerprints", 2) == [
        "2019-12-31 to 2020-01-01",
        "2020-02-29 to 2020-03-01",
    ]


def test_the_labels_of_groups_and_changes_stay_text(page, tmp_path):
    study = cases.study("steps")
    opened(page, study.comparison, tmp_path, n_charts=11, test=study.test, span=study.span)
    assert column(page, "Fingerprints", 3)[:2] == cases.HOSTILE[:2]
    assert column(page, "Who is singular in each network", 1)[:7] == cases.HOSTILE[:7]
    assert set(column(page, "Most often singular", 1)) > set(cases.HOSTILE[:2])
    assert set(column(page, "Groups by node: how often singular", 1)) > set(cases.HOSTILE[:7])
    expect(
        page.get_by_label("Groups by node: how often singular").locator("th").nth(2)
    ).to_contain_text("</script>")
    expect(page.locator("figure").nth(1).locator(".keys")).to_contain_text("1: ")
    assert page.locator("img, .scroll b, .keys b, h2 b, .notice b, .answer b").count() == 0


def test_the_command_passes_on_its_groups_and_coordinates_even_when_it_resumes(tmp_path):
    for seed in range(8):
        edges = models.barabasi_albert(40, 120, seed=seed).edges()
        np.savetxt(tmp_path / f"sub-{seed}.edges", edges, "%d")
    table, places, page = (tmp_path / name for name in ("subjects.csv", "xyz.txt", "page.html"))
    table.write_text(
        "participant_id,kind\n" + "".join(f"sub-{n},{'ab'[n % 2]}\n" for n in range(8))
    )
    np.savetxt(places, np.c_[np.arange(40), np.random.default_rng(0).random((40, 3))], "%g")

    def run(*flags):
        return CliRunner().invoke(app, ["compare", *map(str, (tmp_path / "*.edges", *flags))])

    assert "needs node coordinates" in run("--plane", "xz", "--report", page).stderr
    flags = ["--coordinates", places, "--out", tmp_path / "out"]
    run(*flags)
    flags += ["--participants", table, "--group", "kind", "--plane", "xz", "--report", page]
    assert "resuming: 8 of 8" in run(*flags).stderr
    html = page.read_text("utf-8")
    assert "Consistency by node (coordinates: x across, z up)" in html
    assert "Fingerprints by group: p=" in html


def test_the_report_stays_under_10_mb_with_every_limit_reached(tmp_path):
    letters = np.random.default_rng(0).integers(0x4E00, 0x9F00, (23_000, 130), np.uint32)
    letters[:, ::2] = ord("<")
    labels = letters.view("U130").ravel().tolist()  # long, costly to escape and hard to compress
    graph = annotated(models.watts_strogatz(23_000, 92_000), labels=labels)
    write_report(fastbta.analyze(graph, w=20_000), tmp_path / "large.html")
    assert (tmp_path / "large.html").stat().st_size < 10_000_000
    assert "Here are 2,000 of 20,000" in (tmp_path / "large.html").read_text("utf-8")


def test_a_wrong_result_or_place_writes_nothing(tmp_path):
    with pytest.raises(fastbta.InputError, match="not one of type Graph"):
        write_report(fastbta.examples.karate(), tmp_path / "report.html")
    with pytest.raises(fastbta.InputError, match="folder"):
        write_report(cases.analysis("karate"), tmp_path)
    assert list(tmp_path.iterdir()) == []
