"""`fastbta analyze`: its flags and its summary."""

import inspect
from dataclasses import fields
from unittest.mock import Mock

import numpy as np
import pytest
from scipy.io import savemat

import fastbta
from fastbta.cli.flags import Method, ReadFlags
from fastbta.measures.workers import on_workers
from tests.cli.running import record, refusal, run

KARATE = ("--example", "karate")


@pytest.fixture
def edge_file(tmp_path):
    def write(pairs, header="source,target"):
        path = tmp_path / "links.csv"
        lines = [header, *(",".join(map(str, pair)) for pair in pairs)]
        path.write_text("\n".join(lines) + "\n", "utf-8")
        return path

    return write


def summary(*arguments):
    result = run("analyze", *arguments)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def keywords_of(function):
    parameters = inspect.signature(function).parameters.values()
    return {parameter.name for parameter in parameters if parameter.kind == parameter.KEYWORD_ONLY}


def test_every_option_of_the_library_has_a_flag():
    assert {field.name for field in fields(ReadFlags)} == keywords_of(fastbta.read_graph)
    assert {*Method().keywords(), "executor", "cache"} == keywords_of(fastbta.analyze)


def test_json_has_the_promised_keys():
    printed, result = record(*KARATE), fastbta.analyze(fastbta.examples.karate())
    assert (printed["format_version"], printed["fastbta_version"]) == (1, fastbta.__version__)
    sizes = [printed[key] for key in ("n_nodes", "n_edges", "directed", "w", "k", "runner_up_w")]
    assert sizes == [34, 78, False, 6, 3, 1]
    assert printed["singular"] == ["17", "34", "25", "1", "33", "26"]
    assert printed["groups"] == [2, 0, 1, 0, 0, 1]
    assert printed["why"] == [result.explain(node) for node in result.singular]
    assert printed["fingerprint"] == pytest.approx(np.array([5, 2, 1, 26]) / 34)
    assert [region["name"] for region in printed["regions"]] == ["A", "B", "C", "NO"]
    assert [motif["size"] for motif in printed["motifs"]] == [3, 2, 1]
    assert (printed["margin"], printed["explained"]) == (result.margin, result.explained)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--measures K,cc,coreness", {"measures": ["K", "cc", "coreness"]}),
        ("--components 3 --bandwidth 0.4", {"components": 3, "bandwidth": 0.4}),
        ("--components auto --symmetric", {"components": "auto", "symmetric": True}),
        ("--rule hotelling --alpha 0.2", {"rule": "hotelling", "alpha": 0.2}),
        ("--rule ratio --threads 1", {"rule": "ratio"}),
        ("--w 9 --k 2 --seed 4", {"w": 9, "k": 2, "seed": 4}),
        ("--share 0.5 --grouping kmeans", {"share": 0.5, "grouping": "kmeans"}),
        ("--cc2-sample 3", {"cc2_sample": 3}),
    ],
)
def test_flags_do_what_the_options_do(flags, options):
    printed = record(*KARATE, *flags.split())
    assert options.items() <= printed["options"].items()
    for keywords in options, printed["options"]:
        result = fastbta.analyze(fastbta.examples.karate(), **keywords)
        assert printed["singular"] == result.features.labels[result.singular].tolist()
        assert printed["groups"] == result.groups[result.singular].tolist()


@pytest.mark.parametrize(
    ("flags", "size"),
    [
        ("", [4, 3, False]),
        ("--directed", [4, 4, True]),
        ("--undirected --format edgelist --header --encoding cp1252", [4, 3, False]),
        ("--source 1 --target group", [5, 4, False]),
        ("--weight cost --threshold 2.5", [4, 2, False]),
        ("--weight cost --density 0.17", [4, 1, False]),
    ],
)
def test_reading_flags(edge_file, flags, size):
    rows = ["a,b,x,1", "b,a,x,1", "b,c,y,3", "c,d,y,4"]
    path = edge_file([row.split(",") for row in rows], "source,target,group,cost")
    printed = record(path, *flags.split())
    assert [printed["n_nodes"], printed["n_edges"], printed["directed"]] == size
    assert bool(printed["reading"]) == bool(flags)


def test_variable_and_coordinates(tmp_path):
    line = np.eye(6, k=1) + np.eye(6, k=-1)
    savemat(tmp_path / "two.mat", {"line": line, "other": line[:4, :4]})
    np.savetxt(tmp_path / "places.txt", [[x + 0.5, 0.5] for x in (0, 1, 2, 3, 4, 50)])
    assert "--variable" in refusal("analyze", tmp_path / "two.mat")
    flags = ["--variable", "line", "--coordinates", tmp_path / "places.txt", "--w", 1]
    printed = record(tmp_path / "two.mat", *flags, "--measures", "link_length")
    assert printed["why"][0].startswith("long links")


def test_standard_input_and_its_notices():
    result = run("analyze", "-", input="a b\nb c\nc c\n")
    assert "3 nodes, 2 links" in result.stdout
    assert result.stderr.count("note: dropped 1 self-loop") == 1
    assert "self-loop" not in result.stdout


def test_the_summary_says_how_far_to_trust_it():
    text = summary(*KARATE)
    assert "77.4%" in text and "under 80%" in text
    assert "7.8% (the runner-up gives w=1); --rule ratio" in text
    assert "many links, a self-contained neighbourhood" in text
    assert text.count("margin") == 1
    assert "76.47%  regular nodes" in text
    steady = summary(*KARATE, "--components", "auto", "--rule", "ratio")
    assert "Variance kept" in steady and "under 80%" not in steady and "margin" not in steady
    assert "cc2 is estimated" in summary(*KARATE, "--cc2-sample", 5)


def test_a_clear_gap_gets_no_advice(edge_file):
    text = summary(edge_file(("hub", f"leaf{leaf}") for leaf in range(20)))
    assert "w=1 by the gap rule" in text and "margin" not in text


def test_a_ring_has_nothing_to_list(edge_file):
    path = edge_file((node, (node + 1) % 9) for node in range(9))
    assert "All nodes are alike" in summary(path) and "Rarest" not in summary(path)
    printed = record(path)
    assert (printed["singular"], printed["fingerprint"], printed["margin"]) == ([], [1], None)


def test_long_lists_are_cut_in_the_summary_but_not_in_json():
    flags = *KARATE, "--w", 30, "--k", 15
    assert "Motifs (10 of 15;" in summary(*flags) and "nodes (10 of 30;" in summary(*flags)
    assert len(summary(*flags).splitlines()) < 45
    assert len(record(*flags)["singular"]) == 30


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("[red]x[/] :smile:", "[red]x[/] :smile:"),
        ("a\x1b[2Jb\u202ec", r"a\x1b[2Jb\u202ec"),
        ("東京 Zoë", "東京 Zoë"),
        ("x" * 500, "x" * 24 + "... "),
    ],
    ids=["markup", "control characters", "not ASCII", "long"],
)
def test_labels_stay_text(edge_file, label, shown):
    path = edge_file((label, f"leaf{leaf}") for leaf in range(200))
    assert f"  {shown}" in summary(path)
    assert record(path)["singular"] == [label]


def test_stability_flags():
    trial = fastbta.stability(fastbta.examples.karate(), drop=0.1, repeats=4, seed=2)
    printed = record(*KARATE, "--drop", 0.1, "--repeats", 4, "--seed", 2)["stability"]
    assert printed["overlaps"] == trial.overlaps.tolist()
    positions = [int(label) - 1 for label in printed["nodes"]]
    assert printed["frequency"] == trial.frequency[positions].tolist()
    assert sum(printed["frequency"]) == trial.frequency.sum()
    text = summary(*KARATE, "--stability")
    assert "20 repeats, each without 1% of the links" in text and "  stability  " in text
    assert "stability" not in record(*KARATE)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--example karate"),
        ("absent.csv", "absent.csv"),
        ("--example zoo", "'karate', 'simpsons'"),
        ("absent.csv --example karate", "neither a FILE"),
        ("--example karate --directed", "flags for reading"),
        ("--example karate --measures strength", "needs link weights"),
        ("--example karate --w 99", "34 nodes"),
        ("absent.csv --rule best", "rule must be"),
        ("absent.csv --components 2.5", "components must be"),
        ("absent.csv --measures cc,size", "unknown measure 'size'"),
        ("absent.csv --bandwidth nan", "bandwidth must be"),
        ("absent.csv --w 1 --share 0.1", "give one of them"),
        ("absent.csv --threads 0", "threads must be"),
        ("absent.csv --cc2-sample 1", "cc2_sample must be"),
        ("absent.csv --drop 0", "drop must be"),
        ("absent.csv --repeats 0", "repeats must be"),
        ("absent.csv --w many", "Invalid value"),
    ],
)
def test_bad_input_exits_2_and_flags_are_checked_before_the_file(flags, message):
    assert message in refusal("analyze", *flags.split())


def test_the_scheduler_gets_the_measures(monkeypatch):
    distributed = pytest.importorskip("distributed")
    measure = Mock(wraps=on_workers)
    monkeypatch.setattr("fastbta.measures.ranges.on_workers", measure)
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert record(*KARATE, "--scheduler", cluster.scheduler_address) == record(*KARATE)
    assert isinstance(measure.call_args.args[0], distributed.Client)


def test_us_airports(data):
    printed = record(data / "classic" / "USAir97.net")
    assert (printed["w"], printed["k"], printed["singular"][0]) == (10, 1, "Chicago O'hare Intl")


def test_a_clear_margin_is_reported_without_advice(edge_file):
    graphs = (fastbta.models.erdos_renyi(60, 300, seed=seed) for seed in range(50))
    clear = next(a for a in map(fastbta.analyze, graphs) if a.runner_up_w and a.margin > 0.3)
    text = summary(edge_file(clear.features.graph.edges().tolist()))
    assert f"margin is {clear.margin:.1%} (the runner-up gives w={clear.runner_up_w})." in text
    assert "--rule" not in text


def test_an_example_named_as_a_file_is_pointed_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "try --example karate" in refusal("analyze", "karate")
    (tmp_path / "karate").write_text("a b\nb c\n")
    assert record("karate")["n_nodes"] == 3


@pytest.mark.parametrize("command", ["", "analyze", "compare", "explore", "scaling"])
def test_the_help_gives_switches_no_value(command):
    text = run(*command.split(), "--help").stdout
    assert "Show this message" in text and "bool" not in text.lower()
