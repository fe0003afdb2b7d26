"""Opening fastbta's own files, which needs no parsing: any `archives`, and saved `graphs`."""
