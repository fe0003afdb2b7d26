"""The parsers that several formats share: lines of numbers, XML, JSON and named arrays."""
