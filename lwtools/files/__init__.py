"""Readers of network files. Each returns `Links`; `formats.read_file` picks the reader."""
