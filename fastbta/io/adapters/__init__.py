"""The objects of other libraries as a Graph."""
