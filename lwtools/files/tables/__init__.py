"""Text and workbooks: bytes, then cells, then a reading."""
