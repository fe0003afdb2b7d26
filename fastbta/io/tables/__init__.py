"""Tables of delimited text, which declare neither their layout nor their meaning.

`table` splits the text into rows of cells. `list_readings` (with `header`, `columns` and
`column_profile`) and `matrix_readings` (with `margins`) then propose every reading that fits, and
`readings.decide` takes one or refuses. Only then does `edge_list`, `matrix_block` or `triangle`
read the whole file.
"""
