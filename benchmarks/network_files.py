"""One random network, spelt as each program writes it. Its weights may be None."""

import json
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
from scipy import io, sparse


class Network(NamedTuple):
    n_nodes: int
    ends: np.ndarray
    weights: np.ndarray | None

    def links(self, first=0):
        """(number, source, target, weight), with the nodes counted from `first`."""
        weights = [None] * len(self.ends) if self.weights is None else self.weights.tolist()
        return zip(range(len(self.ends)), *(self.ends + first).T.tolist(), weights, strict=True)

    def matrix(self):
        weights = np.ones(len(self.ends)) if self.weights is None else self.weights
        return sparse.coo_array((weights, self.ends.T), shape=(self.n_nodes, self.n_nodes))

    def in_igraph(self):
        weights = {} if self.weights is None else {"weight": self.weights.tolist()}
        return igraph.Graph(self.n_nodes, self.ends.tolist(), edge_attrs=weights)

    def in_networkx(self):
        network = nx.empty_graph(self.n_nodes)
        network.add_edges_from((a, b, {"weight": w} if w else {}) for _, a, b, w in self.links())
        return network


def random_network(n_links, is_weighted):
    """Without loops or repeats, and with five links for each node. A third of the weights are 1."""
    rng, n_nodes = np.random.default_rng(1), n_links // 5
    ends = np.unique(np.sort(rng.integers(n_nodes, size=(n_links + n_links // 10, 2))), axis=0)
    ends = rng.permutation(ends[ends[:, 0] < ends[:, 1]])[:n_links]
    weights = np.maximum(rng.uniform(0, 3, len(ends)).round(6), 1)
    return Network(n_nodes, ends, weights if is_weighted else None)


def _write(path, *parts):
    with path.open("w") as file:
        for part in parts:
            file.writelines(part)


def networkx_graphml(network, path):
    nx.write_graphml(network.in_networkx(), path)


def igraph_graphml(network, path):
    network.in_igraph().write_graphml(str(path))


def gephi_graphml(network, path):
    """Each node has its look, and only some links have a label."""
    types = {"label": "string", "size": "float", "r": "int", "x": "float", "y": "float"}
    keys = "".join(
        f'<key attr.name="{name}" attr.type="{type}" for="node" id="{name}"/>\n'
        for name, type in types.items()
    )
    nodes = (
        f'<node id="{node}">\n<data key="label">R&amp;D {node}</data>\n'
        f'<data key="size">10.0</data>\n<data key="r">153</data>\n'
        f'<data key="x">{node / 7:.4f}</data>\n<data key="y">{-node / 3:.4f}</data>\n</node>\n'
        for node in range(network.n_nodes)
    )
    edges = (
        f'<edge id="{at}" source="{a}" target="{b}">\n'
        + '<data key="edgelabel">knows</data>\n' * (at % 7 == 0)
        + f'<data key="weight">{w or 1.0}</data>\n</edge>\n'
        for at, a, b, w in network.links()
    )
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>'
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{keys}'
        '<key attr.name="Edge Label" attr.type="string" for="edge" id="edgelabel"/>\n'
        '<key attr.name="weight" attr.type="double" for="edge" id="weight"/>\n'
        '<graph edgedefault="undirected">\n'
    )
    _write(path, [head], nodes, edges, ["</graph>\n</graphml>\n"])


def yed_graphml(network, path):
    """Each node and link holds its drawing, and links have different numbers of bends."""
    head = (
        '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        'xmlns:y="http://www.yworks.com/xml/graphml">\n<!--Created by yEd 3.23-->\n'
        '<key for="node" id="d6" yfiles.type="nodegraphics"/>\n'
        '<key attr.name="weight" attr.type="double" for="edge" id="d8"/>\n'
        '<key for="edge" id="d10" yfiles.type="edgegraphics"/>\n'
        '<graph edgedefault="undirected" id="G">\n'
    )
    nodes = (
        f'  <node id="n{node}">\n   <data key="d6">\n    <y:ShapeNode>\n'
        f'     <y:Geometry height="30.0" width="30.0" x="{node / 4}" y="{node % 97}.0"/>\n'
        f'     <y:NodeLabel alignment="center" visible="true">v{node}<y:LabelModel/>'
        "</y:NodeLabel>\n    </y:ShapeNode>\n   </data>\n  </node>\n"
        for node in range(network.n_nodes)
    )
    edges = (
        f'  <edge id="e{at}" source="n{a}" target="n{b}">\n'
        + f'   <data key="d8"><![CDATA[{w}]]></data>\n' * bool(w)
        + '   <data key="d10">\n    <y:PolyLineEdge>\n     <y:Path sx="0.0" sy="0.0">'
        + '<y:Point x="1.5" y="2.0"/>' * (at % 3)
        + '</y:Path>\n     <y:Arrows source="none" target="none"/>\n'
        "    </y:PolyLineEdge>\n   </data>\n  </edge>\n"
        for at, a, b, w in network.links()
    )
    _write(path, [head], nodes, edges, ["</graph>\n</graphml>\n"])


def gexf(network, path):
    """As Gephi writes it, which leaves out a weight of 1."""
    head = '<gexf xmlns="http://gexf.net/1.3" version="1.3">\n<graph>\n<nodes>\n'
    nodes = (f'  <node id="{node}" label="v{node}"/>\n' for node in range(network.n_nodes))
    edges = (
        f'  <edge id="{at}" source="{a}" target="{b}"'
        + (f' weight="{w}"/>\n' if w and w != 1 else "/>\n")
        for at, a, b, w in network.links()
    )
    _write(path, [head], nodes, ["</nodes>\n<edges>\n"], edges, ["</edges>\n</graph>\n</gexf>\n"])


def gml(network, path):
    network.in_igraph().write_gml(str(path))


def dot(network, path):
    network.in_igraph().write_dot(str(path))


def pajek(network, path):
    network.in_igraph().write_pajek(str(path))


def node_link_json(network, path):
    links = [{"weight": w, "source": a, "target": b} for _, a, b, w in network.links()]
    nodes = [{"id": node} for node in range(network.n_nodes)]
    path.write_text(json.dumps({"directed": False, "nodes": nodes, "links": links}))


def gdf(network, path):
    nodes = (f"{node},'v, {node}'\n" for node in range(network.n_nodes))
    edges = (f"{a},{b},{w},false\n" for _, a, b, w in network.links())
    heads = "nodedef>name,label\n", "edgedef>node1,node2,weight DOUBLE,directed BOOLEAN\n"
    _write(path, heads[:1], nodes, heads[1:], edges)


def vna(network, path):
    nodes = (f"v{node}\n" for node in range(network.n_nodes))
    ties = (f"v{a} v{b} {w}\n" for _, a, b, w in network.links())
    _write(path, ["*Node data\nID\n"], nodes, ["*Tie data\nfrom to strength\n"], ties)


def dl(network, path):
    head = f"DL n={network.n_nodes}\nformat = edgelist1\ndata:\n"
    _write(path, [head], (f"{a} {b} {w}\n" for _, a, b, w in network.links(1)))


def tntp(network, path):
    head = (
        f"<NUMBER OF NODES> {network.n_nodes}\n<NUMBER OF LINKS> {len(network.ends)}\n"
        "<END OF METADATA>\n~\tinit_node\tterm_node\tcapacity\tlength\t;\n"
    )
    _write(path, [head], (f"\t{a}\t{b}\t{w}\t2\t;\n" for _, a, b, w in network.links(1)))


def dimacs(network, path):
    head = f"p edge {network.n_nodes} {len(network.ends)}\n"
    _write(path, [head], (f"e {a} {b}\n" for _, a, b, _ in network.links(1)))


def sif(network, path):
    _write(path, (f"v{a}\tpp\tv{b}\n" for _, a, b, _ in network.links()))


def _neighbours(matrix, first):
    matrix = matrix.tocsr()
    return (
        " ".join(map(str, row + first)) for row in np.split(matrix.indices, matrix.indptr[1:-1])
    )


def metis(network, path):
    rows = _neighbours(network.matrix() + network.matrix().T, 1)
    _write(path, [f"{network.n_nodes} {len(network.ends)}\n"], (f"{row}\n" for row in rows))


def adjlist(network, path):
    _write(path, (f"{node} {row}\n" for node, row in enumerate(_neighbours(network.matrix(), 0))))


def sparse6(network, path):
    nx.write_sparse6(network.in_networkx(), path)


def mtx(network, path):
    io.mmwrite(path, network.matrix() + network.matrix().T, symmetry="symmetric")


def mat(network, path):
    io.savemat(path, {"A": (network.matrix() + network.matrix().T).tocsc()})


def npz(network, path):
    sparse.save_npz(path, (network.matrix() + network.matrix().T).tocsr(), compressed=False)
