"""How fastbta's own files lie on the disk. It knows nothing of networks.

`atomic` writes any file whole or not at all. `archive` is the checked .npz that saved graphs and
saved measures share, and `columns` turns labels and attributes into plain arrays for it.
"""
