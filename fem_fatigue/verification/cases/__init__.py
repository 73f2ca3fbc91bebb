"""One module per source. Each has a TITLE and a checks() that yields Check rows."""
