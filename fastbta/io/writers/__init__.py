"""Results as files, each written whole and with a record of how it was made."""
