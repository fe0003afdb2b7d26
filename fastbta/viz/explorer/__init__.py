"""The explorer: a `Study` of one network, shown to each browser tab by a `Session`."""
