"""From what a reader found (links, a matrix, node records) to a Graph."""
