"""Graphs, their files, and the delay system that a graph, a gain and a protocol make."""
