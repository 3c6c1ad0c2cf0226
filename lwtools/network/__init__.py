"""The delay system that a graph, a gain, a protocol and the links' delays make."""
