"""One short module for each format that describes itself."""
