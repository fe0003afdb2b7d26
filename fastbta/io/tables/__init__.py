"""Tables, which declare neither their layout nor their meaning.

`table` splits a text into rows. `matrix_readings` (with `margins`) and `neighbour_readings`, or for
a typed table `frame_readings`, ask whether it is anything other than a list of links.

A list of links becomes `Columns`: `text_columns` or `frames`. `roles` then decides, by the
`headings` and the `profile` of a sample, which hold the ends, the weights and the times, and
`edge_list` reads those.
"""
