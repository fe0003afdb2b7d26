"""`fastbta explore`, as its own process, in real Chromium."""

import json
import re
import signal
import socket
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

import fastbta
from fastbta.cli import app
from fastbta.viz.positions import positions_of
from tests.cli.running import run
from tests.viz.pointer import place_of, wait_for_charts

HOSTILE = "</script><b>$x_$"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """The karate club, and a weak link that only the threshold removes."""
    names = [HOSTILE if node == 16 else f"member {node + 1}" for node in range(34)]
    rows = [f"{names[a]},{names[b]},2" for a, b in fastbta.examples.karate().edges()]
    path = tmp_path_factory.mktemp("explorer") / "the club's.csv"
    path.write_text("\n".join(["source,target,weight", *rows, f"{HOSTILE},member 34,0.1"]))
    return path


@pytest.fixture(scope="module")
def graph(file):
    return fastbta.read_graph(file, threshold=1)


@contextmanager
def served(*flags, folder):
    program = [sys.executable, "-c", "from fastbta.cli import main; main()"]
    flags = [*flags, "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*program, "explore", *flags], cwd=folder, **pipes) as server:
        try:
            yield server.stdout.readline().strip()
            server.send_signal(signal.SIGINT)
            _, complaints = server.communicate(timeout=60)
        finally:
            server.kill()
    assert server.returncode == 0
    assert all(
        line.startswith(("note:", "warning:", "error:", "404 GET"))
        for line in complaints.splitlines()
    ), complaints


@pytest.fixture(scope="module")
def url(file):
    with served(file.name, "--threshold", "1", folder=file.parent) as address:
        yield address


@pytest.fixture
def explorer(page, url):
    page.goto(url)
    wait_for_charts(page, 4)
    expect_w(page, 6)
    yield page
    assert all(request.removeprefix("blob:").startswith(url) for request in page.requests_made)


def expect_w(page, w):
    expect(slot(page, "probabilities-caption").locator("h2")).to_have_text(
        f"Sorted probabilities: w = {w}"
    )


def slot(page, name):
    return page.locator(f'[data-slot="{name}"]')


def enter(page, control, text):
    page.fill(f".{control} input", text)
    page.press(f".{control} input", "Enter")


def download(page, title):
    with page.expect_download() as started:
        page.get_by_role("link", name=title, exact=True).click()
    return started.value


def test_controls_change_the_result_and_the_code_and_export_follow(explorer, graph):
    explorer.select_option(".rule select", "ratio")
    expect_w(explorer, fastbta.analyze(graph, rule="ratio").w)
    track = explorer.locator(".bandwidth .noUi-base")
    track.click(position={"x": 0.1 * track.bounding_box()["width"], "y": 3})
    expect(slot(explorer, "code")).to_contain_text("bandwidth=0.")
    explorer.get_by_label("coreness").check()
    expect(slot(explorer, "code")).to_contain_text("coreness")
    enter(explorer, "join", "0.5")
    expect(slot(explorer, "code")).to_contain_text("join=0.5")

    exec(slot(explorer, "code").text_content(), names := {})
    analysis = names["analysis"]
    assert analysis.features.graph.n_edges == 78
    expect_w(explorer, analysis.w)
    singular_dots = """() => Bokeh.documents[0].get_model_by_name("network")
        .renderers[3].data_source.get_array("node")"""
    assert explorer.evaluate(singular_dots) == analysis.singular[::-1].tolist()

    tables = download(explorer, "Tables")
    assert tables.suggested_filename == "the_club_s-tables.zip"
    with zipfile.ZipFile(tables.path()) as archive:
        assert pd.read_csv(archive.open("nodes.csv"))["group"].tolist() == analysis.groups.tolist()
        shares = pd.read_csv(archive.open("fingerprint.csv"))["share"].to_numpy()
        assert shares == pytest.approx(names["fingerprint"])
    assert "--join 0.5" in download(explorer, "Report").path().read_text("utf-8")
    assert download(explorer, "Figure").path().read_bytes().startswith(b"%PDF")


def test_clicks_and_search_set_w_and_select_nodes(explorer, graph):
    analysis = fastbta.analyze(graph)
    expect(slot(explorer, "about").locator("h2")).to_have_text(f"Node {HOSTILE}")
    explorer.mouse.click(*place_of(explorer, "probabilities", 9.5, -0.5))
    expect_w(explorer, 9)
    expect(explorer.locator(".w input")).to_have_value("9")

    second = analysis.singular[1]
    explorer.mouse.click(
        *place_of(explorer, "network", *positions_of(graph, None, 0).places[second])
    )
    expect(explorer.locator("#neighbourhood .centre")).to_have_text(graph.labels[second])
    expect(explorer.locator("tr[aria-selected]")).to_contain_text(graph.labels[second])
    expect(slot(explorer, "about")).to_contain_text(
        analysis.explain(second).partition(" (")[0], ignore_case=True
    )
    slot(explorer, "table").get_by_role("cell", name=HOSTILE).click()
    expect(slot(explorer, "about")).to_contain_text("Rank 1 of 34")

    enter(explorer, "search", "MEMBER 2")
    expect(slot(explorer, "about").locator("h2")).to_have_text("Node member 2")
    explorer.fill("#search", "member 2")
    explorer.locator("#matches").get_by_text("member 20").click()
    expect(slot(explorer, "about")).to_contain_text("member 20 Regular")
    enter(explorer, "search", "34")  # only part of a label, so it may be meant as another
    expect(explorer.locator("#matches button")).to_have_text(["member 34"])
    expect(slot(explorer, "about")).to_contain_text("member 20 Regular")
    enter(explorer, "search", "<i>nobody")
    expect(explorer.locator("#matches")).to_contain_text("No node is named like “<i>nobody”")


def test_a_bad_option_is_shown_and_taken_back(explorer):
    enter(explorer, "w", "35")
    expect(explorer.get_by_role("alert")).to_contain_text("more than the graph's 34 nodes")
    expect(explorer.locator(".w input")).to_have_value("")
    expect(slot(explorer, "status")).to_be_empty()
    expect(explorer.get_by_role("alert")).to_be_visible()
    assert "w=35" not in slot(explorer, "code").text_content()
    enter(explorer, "w", "0")
    expect_w(explorer, 0)
    expect(explorer.get_by_role("alert")).to_have_count(0)
    explorer.select_option(".components select", "1")
    enter(explorer, "w", "")
    expect(slot(explorer, "code")).to_contain_text("analyze(graph, components=1)")
    expect(explorer.get_by_label("link_length_cv")).to_be_disabled()


def test_a_density_and_the_selection_outlast_a_reload(explorer):
    enter(explorer, "density", "0.1")
    expect(slot(explorer, "header")).to_contain_text("56 links")
    expect(explorer.locator(".threshold input")).to_have_value("")
    enter(explorer, "search", "member 20")
    explorer.wait_for_url("**node=*")
    explorer.reload()
    wait_for_charts(explorer, 4)
    expect(slot(explorer, "header")).to_contain_text("56 links")
    expect(explorer.locator(".density input")).to_have_value("0.1")
    expect(slot(explorer, "about").locator("h2")).to_have_text("Node member 20")
    explorer.set_viewport_size({"width": 1280, "height": 900})
    assert explorer.locator(".scroll").evaluate("(list) => list.scrollWidth <= list.clientWidth")


def test_a_cohort_is_stepped_through_and_cut_as_a_whole(page, tmp_path):
    random, names = np.random.default_rng(0), [f"<i>sub-{number}" for number in range(8)]
    for name in names:
        weights = np.triu(random.lognormal(size=(30, 30)), 1)
        np.save(tmp_path / f"{name}.npy", weights + weights.T)
    table = pd.DataFrame({"participant_id": names, "kind": [HOSTILE, "well"] * 4})
    table.to_csv(tmp_path / "subjects.csv", index=False)
    flags = ".", "--density", "0.2", "--participants", "subjects.csv", "--group", "kind"
    with served(*flags, folder=tmp_path) as address:
        page.goto(address)
        wait_for_charts(page, 9)
        title = slot(page, "header").locator("h1")
        expect(title).to_have_text(f"{names[0]} ({HOSTILE})")
        enter(page, "search", "17")
        page.get_by_role("button", name="Next").click()
        expect(title).to_have_text(f"{names[1]} (well)")
        expect(slot(page, "about").locator("h2")).to_have_text("Node 17")
        page.mouse.click(*place_of(page, "fingerprints", 0.5, 4))  # a heading, then three bars
        expect(title).to_contain_text(names[4])
        page.get_by_label("Fingerprints", exact=True).get_by_role("cell", name=names[7]).click()
        expect(page.get_by_role("button", name="Next")).to_be_disabled()
        enter(page, "density", "0.4")
        expect(page.locator("tr[aria-current]")).to_contain_text("174")
        page.wait_for_url("**density=0.4*")
        page.reload()
        wait_for_charts(page, 9)
        expect(slot(page, "header")).to_contain_text("30 nodes and 174 links")
        expect(title).to_have_text(f"{names[7]} (well)")
        assert page.locator("h1 i, h1 b, .scroll td i, .keys b").count() == 0

        exec(slot(page, "code").text_content(), made := {})
        expect_w(page, made["analysis"].w)
        expect(slot(page, "fingerprints-caption")).to_contain_text(f"p={made['test'].p_value:.4g},")
        with zipfile.ZipFile(download(page, "Tables").path()) as archive:
            shares = pd.read_csv(archive.open("fingerprints.csv"))["NO"].to_numpy()
            assert "groups_by_node.csv" in archive.namelist()
        assert shares == pytest.approx(made["comparison"].fingerprints[:, -1])
        assert "Fingerprints by group" in download(page, "Report").path().read_text("utf-8")
        page.goto("about:blank")  # or it would complain when the server stops


def test_an_export_waits_for_a_pending_change_and_shows_its_progress(explorer):
    held = []
    explorer.route("**/tables.zip", lambda route: held.append(route))
    explorer.fill(".join input", "1,5")
    explorer.fill(".w input", "11")  # which the click sends, just before it asks for the export
    with explorer.expect_download() as started:
        with explorer.expect_request("**/tables.zip"):
            explorer.get_by_role("link", name="Tables", exact=True).click()
        expect(explorer.locator("#exporting progress")).to_be_visible()
        held[0].continue_()
    with zipfile.ZipFile(started.value.path()) as archive:
        options = json.loads(archive.read("nodes.meta.json"))["options"]
    assert (options["w"], options["join"]) == (11, 1.5)
    expect(explorer.locator("#exporting")).to_be_empty()


def test_further_results_join_the_table_on_request(explorer, graph):
    for name in "stability", "anomalies", "significance":
        explorer.get_by_label(name, exact=True).check()
    table = slot(explorer, "table")
    expect(table.locator("th").last).to_have_text("q")
    table.get_by_label("Show").select_option(label="Highest anomaly scores")
    scores = fastbta.anomaly_scores(graph)
    expect(table.locator("tbody tr:visible").first).to_contain_text(f"{scores.max():.4g}")
    expect(slot(explorer, "measures")).to_contain_text("degree explains it")
    expect(slot(explorer, "probabilities-caption")).to_contain_text("“Rule” set to “ratio”")


def test_a_node_that_is_found_comes_into_view(explorer, graph):
    x, y = place_of(
        explorer, "network", *positions_of(graph, None, 0).places[graph.position(HOSTILE)]
    )
    explorer.mouse.move(x - 15, y - 15)
    explorer.mouse.down()
    explorer.mouse.move(x + 15, y + 15, steps=4)
    explorer.mouse.up()
    chart = explorer.locator(".lead .chart")
    expect(chart.locator(".name")).to_have_text([HOSTILE])
    enter(explorer, "search", "member 34")
    expect(chart.locator(".name").first).to_have_text("member 34")
    expect(chart.locator(".ring")).to_have_count(1)


def test_a_lost_connection_is_announced_until_the_page_is_back_with_its_settings(page, url):
    page.add_init_script(
        "WebSocket = class extends WebSocket { constructor(...it) { window.line = super(...it); } }"
    )
    page.goto(url)
    wait_for_charts(page, 4)
    enter(page, "w", "8")
    page.wait_for_url("**w=8*")
    held = []
    page.route("**/ping", lambda route: held.append(route))
    with page.expect_request("**/ping"):
        page.evaluate("line.close()")
    expect(page.locator("#lost")).to_be_visible()
    with page.expect_navigation():
        held[0].continue_()
    expect_w(page, 8)
    expect(page.locator("#lost")).to_be_hidden()


def test_a_node_is_followed_past_a_network_that_lacks_it_and_one_that_cannot_be_read(
    page, tmp_path
):
    links = fastbta.examples.karate().edges()
    (folder := tmp_path / "weeks").mkdir()
    for week, name in enumerate([HOSTILE, "other", HOSTILE]):
        ends = np.where(links == 20, name, np.char.add("n", links.astype(str)))
        pd.DataFrame(ends[week:], columns=["source", "target"]).to_csv(
            folder / f"{week}.csv", index=False
        )
    (folder / "<i>bad.csv").touch()
    with served("weeks", "--span", "1", folder=tmp_path) as address:
        page.goto(address)
        wait_for_charts(page, 11)
        expect(slot(page, "all-header")).to_contain_text("1 network could not be analysed: <i>bad.")
        enter(page, "search", HOSTILE)
        page.get_by_role("link", name="this one").click()
        page.get_by_role("button", name="Next").click()
        expect(slot(page, "absent")).to_contain_text(f"Node {HOSTILE} is absent from this network")
        page.go_back()
        page.wait_for_url("**network=1*")
        page.reload()
        expect(slot(page, "absent")).to_contain_text(HOSTILE)
        page.get_by_role("button", name="Next").click()
        expect(slot(page, "about").locator("h2")).to_have_text(f"Node {HOSTILE}")
        expect(slot(page, "absent")).to_be_hidden()

        run("compare", folder, "--span", 1, "--out", tmp_path / "out")
        with zipfile.ZipFile(download(page, "Tables").path()) as archive:
            for path in (tmp_path / "out").glob("[!.]*"):
                assert archive.read(path.name) == path.read_bytes(), path.name
            assert {"distances.csv", "fitted_regions.json"} < set(archive.namelist())
        exec(slot(page, "code").text_content(), made := {})
        assert made["comparison"].names == ("0", "1", "2")
        page.goto("about:blank")


def test_it_listens_on_loopback_and_downloads_need_a_tabs_key(url):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", url)
    with pytest.raises(HTTPError, match="404"):
        build_opener(ProxyHandler({})).open(f"{url}download/no-such-key/tables.zip")


def test_a_busy_port_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        result = CliRunner().invoke(app, ["explore", "--example", "karate", "--port", port])
    assert result.exit_code == 2
    assert f"port {port} is in use. Choose another with --port" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--example", "karate", "--port", "70000"], "from 0 to 65535"),
        (["--example", "karate", "--port", "0", "--host", ""], "--host takes"),
        (["--example", "karate", "--port", "0", "--w", "99"], "w=99 is more"),
        (["--example", "karate", "--port", "0", "--span", "2"], "need several networks"),
        (["--port", "0", "--window", "7d"], "name the FILE"),
        (["--port", "0"], "name a network FILE"),
    ],
)
def test_bad_flags_start_no_server(flags, message):
    result = CliRunner().invoke(app, ["explore", "--no-browser", *flags])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
