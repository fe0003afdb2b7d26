"""The explorer: one `Analyzer` of a network, or one `Collection`, serves every browser `Tab`."""
