"""The explorer: one `Analyzer` of a network serves every browser `Tab`."""
