"""The inputs of the whole jobs. Each function writes one into a folder, and returns its path."""

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import csv, parquet

PLAIN = {"quoting_style": "none", "include_header": False}
SECONDS_IN_52_WEEKS = 52 * 7 * 86_400


def random_links(n_nodes, n_links):
    return list(np.random.default_rng(1).integers(n_nodes, size=(2, n_links)))


def named_links(n_nodes, n_links):
    names = pa.array([f"user_{node:x}" for node in range(n_nodes)])
    sources, targets = random_links(n_nodes, n_links)
    return pa.table({"source": names.take(sources), "target": names.take(targets)})


def write_csv(table, path):
    with path.open("wb") as file:
        file.write(f"{','.join(table.column_names)}\n".encode())
        csv.write_csv(table, file, csv.WriteOptions(**PLAIN))
    return path


def edge_list(folder, n_nodes):
    table = pa.table(random_links(n_nodes, 5 * n_nodes), ["source", "target"])
    csv.write_csv(table, folder / "links.txt", csv.WriteOptions(delimiter=" ", **PLAIN))
    return folder / "links.txt"


def names_in_parquet(folder, n_nodes):
    parquet.write_table(named_links(n_nodes, 5 * n_nodes), folder / "links.parquet")
    return folder / "links.parquet"


def cohort(folder, n_subjects):
    """A matrix of correlations between 200 regions for each subject."""
    rng = np.random.default_rng(1)
    loadings = rng.normal(size=(200, 8))
    (folder / "cohort").mkdir()
    for subject in range(n_subjects):
        signals = loadings @ rng.normal(size=(8, 150)) + 3 * rng.normal(size=(200, 150))
        matrix = np.corrcoef(signals)
        np.savetxt(folder / "cohort" / f"sub-{subject:03}.txt", (matrix + matrix.T) / 2, "%.6f")
    return folder / "cohort"


def messages(folder, n_messages):
    seconds = np.sort(np.random.default_rng(2).integers(SECONDS_IN_52_WEEKS, size=n_messages))
    times = pa.array(np.datetime64("2023-01-02T00:00:00") + seconds).cast(pa.string())
    table = named_links(n_messages // 5, n_messages)
    dated = table.append_column("time", pc.replace_substring(times, " ", "T"))
    return write_csv(dated, folder / "messages.csv")


def graphml(folder, n_links):
    n_nodes = n_links // 5
    links = zip(*(ends.tolist() for ends in random_links(n_nodes, n_links)), strict=True)
    with (folder / "links.graphml").open("w") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        file.write('  <graph edgedefault="undirected">\n')
        file.writelines(f'    <node id="n{node}"/>\n' for node in range(n_nodes))
        file.writelines(f'    <edge source="n{a}" target="n{b}"/>\n' for a, b in links)
        file.write("  </graph>\n</graphml>\n")
    return folder / "links.graphml"


def links_with_notes(folder, n_links):
    """Two files, of which the second has a note of two lines halfway down."""
    table = named_links(n_links // 5, n_links).append_column("note", pa.repeat("ok", n_links))
    plain, odd = write_csv(table, folder / "plain.csv"), folder / "odd.csv"
    text = plain.read_bytes()
    half = len(text) // 2
    odd.write_bytes(text[:half] + text[half:].replace(b",ok\n", b',"two\nlines"\n', 1))
    return plain, odd
