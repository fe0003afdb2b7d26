"""A Graph in terms that a test can spell out."""


def links(graph):
    """Such as {"a-b"}, with the ends of an undirected link in alphabetical order, or {"b>a"}."""
    return set(weights(graph))


def weights(graph):
    matrix, labels = graph.to_scipy().tocoo(), list(map(str, graph.labels))
    entries = zip(matrix.row, matrix.col, matrix.data.tolist(), strict=True)
    return {name(labels[row], labels[column], graph.directed): w for row, column, w in entries}


def name(source, target, directed):
    ends = str(source), str(target)
    return ">".join(ends) if directed else "-".join(sorted(ends))


def networkx_weights(network):
    edges = network.edges(data="weight", default=1)
    return {name(source, target, network.is_directed()): w for source, target, w in edges}


def says(graph, words):
    return any(words in notice for notice in graph.notices)
