"""The figures of the lessons: panels, axes and captions. The notebooks compute what is drawn in them.

There is a module for each part of the course, and a notebook imports its own as ``figures``.
"""
