"""The bytes of files: decompressed, decoded, and listed from folders and archives."""
