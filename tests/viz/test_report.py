from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import fastbta
from fastbta import models
from fastbta.graph import annotated
from fastbta.viz import summary, write_report
from tests.viz import cases
from tests.viz.pointer import place_of, wait_for_charts


def opened(page, result, folder):
    path = folder / "report.html"
    write_report(result, path)
    page.goto(path.as_uri())
    wait_for_charts(page, 6 if isinstance(result, fastbta.Analysis) else 5)
    assert page.requests_made == [path.as_uri()]


def column(page, table, number):
    return page.locator(f'[aria-label="{table}"] td:nth-child({number})').all_text_contents()


def test_labels_stay_text_in_the_title_the_table_and_on_hover(page, tmp_path):
    analysis = cases.analysis("hostile")
    opened(page, analysis, tmp_path)
    assert page.title() == "</title><b>$n_$ · fastbta"
    labels = column(page, "Singular nodes", 2)
    assert labels[:7] == cases.HOSTILE[:7]
    assert labels[8:] == ["two\\nlines\\x00", "\\ud800"]
    for node, label in zip(analysis.singular[:4], cases.HOSTILE, strict=False):
        page.mouse.move(*place_of(page, "plane", *analysis.scores[node]))
        expect(page.locator(".bk-tooltip-row-value").first).to_have_text(label)
    assert page.locator("img, td b, h1 b, h2 b").count() == 0


def test_the_table_sorts_by_number_and_by_name(page, tmp_path):
    analysis = fastbta.analyze(fastbta.examples.karate(), w=12)
    opened(page, analysis, tmp_path)
    labels = list(analysis.features.labels[analysis.singular])
    assert column(page, "Singular nodes", 2) == labels
    table = page.get_by_label("Singular nodes")
    table.get_by_role("button", name="node").click()
    assert column(page, "Singular nodes", 2) == sorted(labels, key=int)
    for _ in range(2):
        table.get_by_role("button", name="rank").click()
    assert column(page, "Singular nodes", 2) == labels[::-1]


@pytest.mark.parametrize("name", ["ring", "large star", "large"])
def test_plain_and_large_results_open(page, tmp_path, name):
    analysis = cases.analysis(name)
    opened(page, analysis, tmp_path)
    assert f"{analysis.w:,} singular node" in page.locator(".facts").text_content()
    assert len(column(page, "Singular nodes", 1)) == min(analysis.w, summary.MOST_ROWS)


def test_a_comparison_names_its_networks(page, tmp_path):
    comparison = cases.comparison("hostile")
    opened(page, comparison, tmp_path)
    assert column(page, "Networks", 2)[:7] == cases.HOSTILE[:7]
    assert column(page, "Networks", 5) == list(map(str, comparison.w))
    page.mouse.move(*place_of(page, "w", 1, 1))
    expect(page.locator(".bk-tooltip-row-value").first).to_have_text(cases.HOSTILE[0])


def test_a_comparison_with_dates_and_no_regions_opens(page, tmp_path):
    days = np.array(["2020-01-01", "2020-03-01"], "datetime64[s]")
    opened(page, replace(cases.comparison("no regions"), times=days), tmp_path)
    assert [time[:10] for time in column(page, "Networks", 3)] == ["2020-01-01", "2020-03-01"]


def test_the_report_stays_under_10_mb_with_every_limit_reached(tmp_path):
    labels = [f"{'<名' * 200}{node}" for node in range(23_000)]
    graph = annotated(models.watts_strogatz(23_000, 92_000), labels=labels)
    write_report(fastbta.analyze(graph, w=20_000), tmp_path / "large.html")
    assert (tmp_path / "large.html").stat().st_size < 10_000_000
    assert "The rarest 2,000 of 20,000" in (tmp_path / "large.html").read_text("utf-8")


def test_a_wrong_result_or_place_writes_nothing(tmp_path):
    with pytest.raises(fastbta.InputError, match="not one of type Graph"):
        write_report(fastbta.examples.karate(), tmp_path / "report.html")
    with pytest.raises(fastbta.InputError, match="folder"):
        write_report(cases.analysis("karate"), tmp_path)
    assert list(tmp_path.iterdir()) == []
