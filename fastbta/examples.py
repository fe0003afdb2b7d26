"""Two small networks to try fastbta on."""

from fastbta.graph import Graph

# Each member's friends with a higher number.
_KARATE_FRIENDS = {
    1: (2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 18, 20, 22, 32),
    2: (3, 4, 8, 14, 18, 20, 22, 31),
    3: (4, 8, 9, 10, 14, 28, 29, 33),
    4: (8, 13, 14),
    5: (7, 11),
    6: (7, 11, 17),
    7: (17,),
    9: (31, 33, 34),
    10: (34,),
    14: (34,),
    15: (33, 34),
    16: (33, 34),
    19: (33, 34),
    20: (34,),
    21: (33, 34),
    23: (33, 34),
    24: (26, 28, 30, 33, 34),
    25: (26, 28, 32),
    26: (32,),
    27: (30, 34),
    28: (34,),
    29: (32, 34),
    30: (33, 34),
    31: (33, 34),
    32: (33, 34),
    33: (34,),
}

_SIMPSONS_CHILDREN = {
    "Abraham": ("Herb", "Homer"),
    "Mona": ("Homer",),
    "Clancy": ("Marge", "Patty", "Selma"),
    "Jacqueline": ("Marge", "Patty", "Selma"),
    "Homer": ("Bart", "Lisa", "Maggie"),
    "Marge": ("Bart", "Lisa", "Maggie"),
    "Selma": ("Ling",),
}


def karate() -> Graph:
    """Zachary's karate club (1977), a small social network.

    Returns
    -------
    Graph
        The friendships among 34 members, who are labelled "1" to "34".

    Examples
    --------
    >>> karate()
    Graph('karate': 34 nodes, 78 links, undirected)
    """
    pairs = [(one - 1, other - 1) for one, others in _KARATE_FRIENDS.items() for other in others]
    return Graph.from_edges(pairs, labels=map(str, range(1, 35)), name="karate")


def simpsons() -> Graph:
    """Three generations of the Simpsons' family tree, a small directed network.

    Returns
    -------
    Graph
        Thirteen people, with an arc from each parent to each child.

    Examples
    --------
    >>> simpsons()
    Graph('simpsons': 13 nodes, 16 arcs, directed)
    """
    arcs = [
        (parent, child) for parent, children in _SIMPSONS_CHILDREN.items() for child in children
    ]
    return Graph.from_edges(arcs, directed=True, name="simpsons")
