"""Each column holds the values that its heading promises, as the public results give them."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fastbta
from fastbta import models
from fastbta.graph import annotated
from fastbta.inference.anomalies import find_anomalies
from fastbta.notices import as_flags, as_keywords
from fastbta.summaries import network
from fastbta.summaries.comparison import comparison_summary
from fastbta.summaries.html import header_html, section_html
from fastbta.summaries.node_results import node_results
from fastbta.summaries.sections import PAGE, SCREEN
from fastbta.summaries.study import Study
from fastbta.summaries.text import summary_lines
from fastbta.summaries.wording import p_text, percent


def values(section):
    """Descriptions become text."""
    return {
        column.heading: list(
            map(str, column.values) if column.kind == "description" else column.values
        )
        for column in section.columns
    }


def titled(summary, start):
    (section,) = (it for it in summary.sections if it.title.startswith(start))
    return section


def assert_holds(section, frame, **headings):
    """`headings` gives the section's heading for each column of `frame`."""
    for column, heading in headings.items():
        expected = frame[column].tolist()
        is_float = frame[column].dtype.kind == "f"
        assert values(section)[heading] == (
            pytest.approx(expected, nan_ok=True) if is_float else expected
        ), heading


@pytest.fixture(scope="module")
def found():
    """A hub that its degree explains, and a clique that it does not."""
    links = nx.gnm_random_graph(200, 600, seed=0)
    links.add_edges_from(nx.complete_graph(range(200, 208)).edges)
    links.add_edges_from(("hub", node) for node in range(0, 200, 5))
    graph = fastbta.as_graph(nx.relabel_nodes(links, str))
    stability, significance = fastbta.stability(graph, repeats=5, w=9), fastbta.significance(graph)
    analysis = stability.analysis
    anomalies = find_anomalies(graph, analysis.features, seed=0, threads=1, executor=None)
    frame = analysis.to_frame().assign(
        frequency=stability.frequency,
        q=significance.q_values,
        **anomalies.to_frame().drop(columns="node"),
    )
    return analysis, node_results(analysis, [stability, anomalies, significance]), frame


def test_the_one_table_of_nodes_holds_every_result(found):
    analysis, results, frame = found
    table = network.node_table(analysis, results, PAGE._replace(ranked=20))
    rows = frame.iloc[table.targets]
    assert_holds(table, rows, node="node", probability="probability", frequency="stability")
    assert_holds(table, rows, anomaly_score="anomaly", q="q", degree="degree")
    shown = values(table)
    assert table.targets[:9] == table.subsets["Singular"] == analysis.singular.tolist()
    assert shown["rank"] == frame["probability"].rank(method="first")[table.targets].tolist()
    assert shown["why"][:9] == rows["why"][:9].tolist()
    assert shown["group"] == [str(it) if it >= 0 else "regular" for it in rows["group"]]
    assert (
        table.subsets["Highest anomaly scores"]
        == frame.nlargest(20, "anomaly_score").index.tolist()
    )
    assert {node for nodes in table.subsets.values() for node in nodes} == set(table.targets)


def test_degree_explains_the_hub_but_not_the_clique(found):
    analysis, results, _ = found
    expected = {"hub": "yes"} | {str(node): "no" for node in range(200, 208)}
    for section in (
        network.node_table(analysis, results, PAGE),
        network.rarest_nodes(analysis, results, SCREEN),
    ):
        shown = values(section)
        assert dict(zip(shown["node"][:9], shown["degree explains it"], strict=False)) == expected
    assert (
        "8 cannot be explained by degree alone"
        in network.network_summary(analysis, results).answer[1]
    )


def test_the_ranking_of_anomalies_gives_the_figures_behind_them(found):
    analysis, results, frame = found
    section = titled(network.network_screen(analysis, results, SCREEN), "Highest anomaly")
    rows = frame.nlargest(10, "anomaly_score")
    assert_holds(section, rows, node="node", anomaly_score="anomaly", neighbours="neighbours")
    assert_holds(section, rows, egonet_links="egonet links", expected_links="expected")


def test_the_motifs_the_fingerprint_and_the_measures_are_those_of_the_analysis():
    analysis = fastbta.analyze(fastbta.examples.karate())
    motifs = network.motif_table(analysis, PAGE)
    assert_holds(
        motifs,
        analysis.motif_frame(),
        group="group",
        size="nodes",
        rarest="rarest",
        description="description",
    )
    assert motifs.glossary.keys() >= {"K", "loc", "sd"}
    fingerprint = network.fingerprint_table(analysis, PAGE)
    assert_holds(
        fingerprint,
        analysis.region_frame(),
        region="region",
        share="share",
        description="description",
    )
    assert values(fingerprint)["nodes"] == [5, 2, 1, 26]
    assert values(fingerprint)["holds"] == ["group 0", "group 1", "group 2", ""]
    measures = {name: name for name in analysis.features.names}
    assert_holds(
        network.node_table(analysis, (), PAGE),
        analysis.to_frame().iloc[analysis.singular],
        **measures,
    )


def test_the_answer_says_what_was_analysed_and_what_was_found():
    assert network.network_summary(fastbta.analyze(fastbta.examples.karate())).answer == [
        "This undirected network has 34 nodes and 78 links.",
        "Of the nodes, 6 (17.65%) are singular, meaning wired unlike the rest, in 3 motif groups.",
        "The rarest is node 17: densely connected second neighbours, neighbours of similar "
        "degree, neighbours with few links.",
    ]
    ring = network.network_summary(fastbta.analyze(models.ring(20, 4)))
    assert ring.answer[1].startswith("No node is singular")


def test_a_measure_whose_name_looks_like_a_description_is_cited_whole():
    odd = "age (years), +1.0 sd"
    analysis = fastbta.analyze(fastbta.examples.karate(), measures=["K", {odd: np.arange(34) ** 9}])
    descriptions = network.motif_table(analysis, PAGE).columns[-1].values
    assert f"high {odd}" in [each.traits[0].words for each in descriptions]


def test_every_summary_names_the_columns_that_were_read():
    graph = annotated(fastbta.examples.karate(), columns_used={"source": "from", "weight": 3})
    analysis, cohort = fastbta.analyze(graph), fastbta.compare([graph, graph])
    screens = (
        network.network_screen(analysis, (), SCREEN),
        comparison_summary(Study(cohort), SCREEN),
    )
    for result, screen in zip((analysis, cohort), screens, strict=True):
        assert "Columns used: source 'from', weight 3." in summary_lines(screen)
        assert "Columns used: source &#x27;from&#x27;" in result._repr_html_()


@pytest.fixture(scope="module")
def cohort():
    makers = {"hubs": models.barabasi_albert, "lattice": models.watts_strogatz}
    return fastbta.compare(
        {
            f"{name}-{seed}": make(60, 180, seed=seed)
            for name, make in makers.items()
            for seed in range(8)
        }
    )


def with_groups(cohort, groups):
    column = pd.Series(groups, cohort.names, name="diagnosis")
    return Study(cohort, cohort.test_groups(column, permutations=999))


def test_a_cohort_says_which_column_was_tested_and_whether_the_groups_differ(cohort):
    apart, mixed = with_groups(cohort, [*"aaaaaaaabbbbbbbb"]), with_groups(cohort, [*"ab"] * 8)
    opening = "The groups a (8) and b (8) of the column 'diagnosis' "
    for study, verdict in (apart, "differ"), (mixed, "do not differ significantly"):
        figures = f"(p={study.test.p_value:g}, R²={study.test.effect_size:.3f})"
        assert comparison_summary(study).answer[1].startswith(f"{opening}{verdict} {figures}")
    region = apart.test.by_region.set_index("region")["effect_size"].idxmax()
    assert f"most in region {region}:" in comparison_summary(apart).answer[1]


def test_the_tables_of_a_cohort_are_those_of_the_comparison_and_its_test(cohort):
    study = with_groups(cohort, [*"aaaaaaaabbbbbbbb"])
    summary, test = comparison_summary(study, PAGE), study.test
    frame = cohort.to_frame().assign(score=cohort.outlier_scores(), group=test.groups)
    networks = titled(summary, "Fingerprints")
    assert_holds(networks, frame, network="network", n_nodes="nodes", n_edges="links", w="w", k="k")
    assert_holds(networks, frame, A="A", B="B", NO="NO", score="outlier", group="group")
    regions = values(titled(summary, "Regions"))
    assert regions["mean share"] == pytest.approx(cohort.fingerprints.mean(axis=0))
    assert regions["description"] == [*cohort.regions.descriptions, "regular nodes"]
    for key, table, prefix in (
        ("region", test.by_region, "share"),
        ("node", test.by_node, "frequency"),
    ):
        ranked = table.sort_values("effect_size", ascending=False, kind="stable")
        means = {f"{prefix}_{group}": group for group in "ab"}
        assert_holds(
            titled(summary, f"Groups by {key}"),
            ranked,
            **{key: key},
            **means,
            effect_size="R²",
            p_value="corrected p",
        )
    often = (
        cohort.consistency()
        .query("n_singular > 0")
        .sort_values("n_singular", ascending=False, kind="stable")
    )
    section = titled(summary, "Most often")
    assert_holds(section, often, node="node", n_singular="singular in", n_networks="present in")
    assert_holds(
        section, often, frequency="frequency", region="usual region", region_share="in that region"
    )
    least = titled(comparison_summary(study, SCREEN), "Least typical")
    assert_holds(least, frame.nlargest(5, "score"), network="network", score="outlier score")


def test_a_trend_gives_its_column_its_covariates_and_its_slopes(cohort):
    ages = pd.Series(np.arange(16.0), cohort.names, name="age")
    test = cohort.test_trend(ages, covariates={"motion": np.cos(np.arange(16))}, permutations=999)
    summary = comparison_summary(Study(cohort, test), PAGE)
    assert summary.answer[1].startswith(
        "The networks change with the column 'age', allowing for motion (p="
    )
    ranked = test.by_region.sort_values("effect_size", ascending=False, kind="stable")
    section = titled(summary, "Trend by region")
    assert_holds(section, ranked, region="region", slope="slope", p_value="corrected p")
    assert set(test.notices) < set(section.sentences)
    assert values(titled(summary, "Fingerprints"))["age"] == ages.tolist()


def test_a_series_lists_every_singular_node_of_every_network(cohort):
    summary = comparison_summary(Study(cohort, span=2), PAGE)
    shown = values(titled(summary, "Who is singular"))
    nodes = cohort.node_frame().query("singular")
    singular = [set(nodes["node"][nodes["network"] == name]) for name in cohort.names]
    assert list(map(set, shown["singular"])) == singular
    for at in range(1, len(cohort)):
        assert set(shown["became singular"][at]) == singular[at] - singular[at - 1]
        assert set(shown["stopped being singular"][at]) == singular[at - 1] - singular[at]

    changes = values(titled(summary, "Largest changes"))
    assert changes["from this network on"][0] == "lattice-0"
    assert changes["change score"][0] == np.nanmax(cohort.change_scores(span=2))
    before, after = cohort.fingerprints[6:8].mean(axis=0), cohort.fingerprints[8:10].mean(axis=0)
    moved = np.abs(after - before).argmax()
    shift = f"{percent(before[moved])} to {percent(after[moved])}"
    assert changes["share that moves most"][0].endswith(shift)
    assert "lattice-0" in summary.answer[1] and shift in summary.answer[1]


def test_every_output_rounds_a_p_value_alike(cohort):
    study = with_groups(cohort, [*"ab"] * 8)
    study = replace(study, test=replace(study.test, p_value=0.050001))
    summary = comparison_summary(study, SCREEN)
    outputs = (
        "".join(summary_lines(summary)),
        header_html(summary, as_flags, ()),
        section_html(titled(summary, "Groups by region"), as_keywords),
        study.test._repr_html_(),
    )
    assert p_text(0.050001) == "0.05001"
    assert all("p=0.05001" in output for output in outputs)
    assert "do not differ" in summary.answer[1]


def test_the_terminal_spells_a_remedy_as_a_flag_and_jupyter_as_a_keyword():
    analysis = fastbta.analyze(fastbta.examples.karate())
    printed = "\n".join(summary_lines(network.network_screen(analysis, (), SCREEN)))
    assert "--rule ratio is steadier" in printed and "rule=" not in printed
    assert "rule=" in analysis._repr_html_() and "--rule" not in analysis._repr_html_()


@pytest.mark.parametrize(
    ("groups", "sizes", "scope"),
    [("a" * 8 + "b" * 8, "a (4) and b (4)", "across"), ("ab" * 8, "a (8) and b (8)", "within")],
)
def test_the_answer_counts_subjects_and_not_their_scans(cohort, groups, sizes, scope):
    test = cohort.test_groups(list(groups), subjects=np.arange(16) // 2, permutations=99)
    answer = comparison_summary(Study(cohort, test)).answer[1]
    assert answer.startswith(f"The groups {sizes} ") and f" {scope} 8 subjects (p=" in answer
