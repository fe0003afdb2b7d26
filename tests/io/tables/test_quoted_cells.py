import pytest

from fastbta import read_graph


@pytest.mark.parametrize("n_rows", [4, 20_000])
@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("line", ["# a heading", "% a share", '# ""quoted""\n# twice', "```"])
def test_a_line_within_a_cell_is_no_comment(tmp_path, n_rows, separator, line):
    notes = ['"x"'] * n_rows
    notes[0] = notes[-2] = f'"first\n{line}"'
    rows = [separator.join([f"n{row}", f"n{row + 1}", note]) for row, note in enumerate(notes)]
    rows.insert(2, '# a true comment, with "one quote')
    path = tmp_path / "mail.txt"
    path.write_text("\n".join([separator.join(["from", "to", "body"]), *rows, ""]))
    graph = read_graph(path)
    assert graph.labels.tolist() == [f"n{node}" for node in range(n_rows + 1)]
    assert graph.edges().tolist() == [[node, node + 1] for node in range(n_rows)]
