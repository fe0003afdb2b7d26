"""Files and other libraries' objects in, tables out."""
