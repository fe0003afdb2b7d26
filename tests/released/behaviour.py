"""What a program written against a release can observe, through public names alone.

To record a release, run this file with a Python that has that release installed:

    python -I tests/released/behaviour.py tests/released/VERSION
"""

import importlib
import inspect
import json
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import typer
from typer.testing import CliRunner

import fastbta
from fastbta import models
from fastbta.cli import app

MODULES = ["fastbta", *(f"fastbta.{it}" for it in ("models", "embed", "viz", "sklearn"))]
MEMBERS = {
    "Graph": "from_edges from_csr n_nodes n_edges directed name labels indptr indices weights "
    "coordinates dropped_self_loops merged_repeats notices edges to_scipy attributes position "
    "save columns_used",
    "Features": "values names graph nodes labels cc2_sample seed to_frame save",
    "Analysis": "features options scores loadings explained probability singular w margin "
    "runner_up_w groups k motifs fingerprint explain to_frame motif_frame region_frame warnings",
    "Motif": "group nodes description",
    "Stability": "analysis drop frequency w overlaps to_frame",
    "Comparison": "fingerprints names n_nodes n_edges w k times distances to_frame refit regions "
    "starts ends titles warnings notices labels node_frame consistency outlier_scores test_groups "
    "change_scores node_changes test_trend",
    "Regions": "names descriptions centres measures options to_frame fingerprint fingerprints save",
    "Graphs": "names classes",
    "Windows": "names starts times",
    "Fingerprinter": "fit transform fit_transform get_feature_names_out",
    "DynamicGraph": "add_edges remove_edges features graph",
    "Significance": "graph p_values q_values significant copies seed swaps warnings to_frame",
    "GroupTest": "p_value statistic effect_size by_region by_node groups blocks sizes "
    "permutations seed warnings to_frame covariates subjects",
    "TrendTest": "p_value statistic effect_size by_region by_node values blocks permutations seed "
    "warnings to_frame covariates subjects",
    "GraphBatch": "from_edges from_graphs offsets n_nodes n_edges names directed classes",
    "ScalingStudy": "exponents timings failures machine settings warnings to_frame plot save",
}
ANALYSES = [
    {},
    {"rule": "ratio", "components": "auto"},
    {"rule": "hotelling", "alpha": 0.05, "components": 3},
    {"w": 12, "k": 3, "seed": 1},
    {"share": 0.2, "grouping": "kmeans", "bandwidth": 0.5, "symmetric": True},
    {"measures": ["cc", "cc2", "coreness", "K"], "cc2_sample": 8, "seed": 2},
]
POOLINGS = [
    {},
    {"n_regions": 4, "count": "singular"},
    {"n_regions": 6, "count": "all"},
    {"join": 2.0, "scaling": "network"},
]
GROUPS = ["a", "b", "c"] * 2
AGES = [31, 58, 44, 23, 67, 52]


def networks():
    arcs = models.erdos_renyi(60, 240, seed=4).edges().copy()
    arcs[::3] = arcs[::3, ::-1]
    return {
        "ER": models.erdos_renyi(60, 150, seed=1),
        "WS": models.watts_strogatz(60, 180, seed=2),
        "BA": models.barabasi_albert(60, 150, seed=3),
        "directed": fastbta.Graph.from_edges(arcs, directed=True),
        "ring": models.ring(20, 4),
    }


def cohort():
    kinds = models.erdos_renyi, models.watts_strogatz, models.barabasi_albert
    return [kinds[seed % 3](50, 130, seed=seed) for seed in range(6)]


def write_messages(path):
    links = models.barabasi_albert(40, 200, seed=5).edges()
    np.savetxt(path, np.c_[links, np.arange(200) * 37 % 200], fmt="%d", header="from to time")
    return path


def parameters(function):
    signature = inspect.signature(getattr(function, "py_func", function))
    return {
        name: {
            "kind": it.kind.name,
            "default": None if it.default is it.empty else repr(it.default),
        }
        for name, it in signature.parameters.items()
    }


def interface(folder):
    from fastbta.sklearn import Fingerprinter

    signatures = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            is_called = value is Fingerprinter or value is fastbta.DynamicGraph
            is_function = (callable(value) and not inspect.isclass(value)) or is_called
            signatures[f"{module.__name__}.{name}"] = parameters(value) if is_function else {}
    analysis, comparison = fastbta.analyze(fastbta.examples.karate()), fastbta.compare(cohort())
    instances = {
        "Graph": fastbta.examples.simpsons(),
        "Features": analysis.features,
        "Analysis": analysis,
        "Motif": analysis.motifs[0],
        "Stability": fastbta.stability(analysis.features.graph, repeats=1),
        "Comparison": comparison,
        "Regions": comparison.regions,
        "Graphs": fastbta.read_graphs(np.ones((2, 3, 3))),
        "Windows": fastbta.read_windows(write_messages(folder / "log.txt"), window=50),
        "Fingerprinter": Fingerprinter(),
        "DynamicGraph": fastbta.DynamicGraph(analysis.features.graph),
        "Significance": fastbta.significance(analysis.features.graph),
        "GroupTest": comparison.test_groups(GROUPS),
        "TrendTest": comparison.test_trend(AGES),
        "GraphBatch": fastbta.GraphBatch.from_graphs(cohort()),
        "ScalingStudy": fastbta.scaling_study("ER", sizes=[100, 200, 400], steps=["K"]),
    }
    for kind, names in MEMBERS.items():
        for name in names.split():
            value = getattr(instances[kind], name)
            signatures[f"{kind}.{name}"] = parameters(value) if callable(value) else {}
    return signatures


def flags():
    return {
        name: {
            flag: {"is_switch": bool(getattr(it, "is_flag", False)), "default": str(it.default)}
            for it in command.params
            for flag in (*it.opts, *it.secondary_opts)
            if flag.startswith("-")
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def results():
    found = {}
    for name, graph in networks().items():
        found[name] = {"measures": fastbta.node_features(graph).values.T}
        for options in ANALYSES if name != "ring" else [{}]:
            analysis = fastbta.analyze(graph, **options)
            kept = ("probability", "loadings", "explained", "singular", "groups", "fingerprint")
            found[name][str(options)] = {part: getattr(analysis, part) for part in kept}
    for options in POOLINGS:
        comparison = fastbta.compare(cohort(), **options)
        found[f"compare {options}"] = [comparison.fingerprints, comparison.regions.centres]
    large = fastbta.analyze(models.barabasi_albert(5000, 20000, seed=6))
    found["large"] = [large.features.values.sum(axis=0), large.singular, large.probability[::250]]
    found["stability"] = fastbta.stability(networks()["BA"], repeats=3).frequency
    found["anomalies"] = fastbta.anomaly_scores(networks()["BA"])
    found["significance"] = fastbta.significance(networks()["BA"]).p_values
    comparison = fastbta.compare(cohort())
    found["subjects"] = [comparison.outlier_scores(), comparison.test_groups(GROUPS).statistic]
    tests = comparison.test_trend(AGES), comparison.test_groups(GROUPS, covariates={"age": AGES})
    found["linear model"] = [[test.statistic, test.p_value] for test in tests]
    batch = fastbta.GraphBatch.from_graphs(cohort())
    found["batch"] = fastbta.node_features(batch).values.sum(axis=0)
    return found


def run(*arguments):
    done = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def write_outputs(folder, messages):
    """A file of every stored format."""
    analyze = ("analyze", "--example", "simpsons", "--w", 4, "--repeats", 2)
    compare = ("compare", messages, "--window", 50, "--n-regions", 3)
    for command, *_ in (analyze, compare):
        (folder / command).mkdir()
    for arguments, formats in (analyze, "csv json parquet graphml"), (compare, "csv json"):
        for name in formats.split():
            printed = run(*arguments, "--out", folder / arguments[0] / name, "--out-format", name)
        (folder / arguments[0] / "printed.json").write_text(printed)
    write_further_tables(folder / "further")
    for hidden in folder.rglob(".fastbta*"):
        hidden.unlink()


def write_further_tables(folder):
    """The outputs of the options that add tables or columns."""
    folder.mkdir()
    nodes = ("analyze", "--example", "karate", "--anomalies", "--significance")
    with tempfile.TemporaryDirectory() as scratch:
        subjects, participants = Path(scratch, "subjects"), Path(scratch, "participants.tsv")
        subjects.mkdir()
        for number, graph in enumerate(cohort()):
            graph.save(subjects / f"sub-{number}.npz")
        rows = (f"sub-{number}\t{GROUPS[number]}\t{age}\n" for number, age in enumerate(AGES))
        participants.write_text("participant_id\tgroup\tage\n" + "".join(rows))
        tested = ("compare", subjects, "--participants", participants)
        runs = {
            "analyze": nodes,
            "compare": (*tested, "--group", "group"),
            "trend": (*tested, "--trend", "age", "--covariate", "group"),
        }
        for name, arguments in runs.items():
            printed = run(*arguments, "--out", folder / name)
            (folder / name / "printed.json").write_text(printed)


def plain(value):
    """As JSON holds it, with floats cut to 12 digits."""
    text = json.dumps(value, default=lambda array: array.tolist())
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.12g}"))


def record(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        parts = {"interface": interface(Path(scratch)), "flags": flags(), "results": results()}
        write_outputs(folder, write_messages(Path(scratch, "messages.txt")))
    for name, part in parts.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in plain(part).items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fastbta.InputWarning)
    record(Path(sys.argv[1]))
