"""Fastbta's own files, which are opened without parsing.

`archive` is the checked .npz that saved graphs and saved measures share. `graphs` lays a Graph out
in one, and `columns` turns its labels and attributes into plain arrays.
"""
