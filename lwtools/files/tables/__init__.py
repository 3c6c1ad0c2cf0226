"""Text and workbooks, which do not say what their cells mean. A table goes one way:

split, workbooks                  text or a sheet -> cells
headings                          cells -> the header and the rows of data
edges, matrix, adjacency_lists    rows -> the readings that fit; a reading -> links
choice                            the rule that picks one reading
"""
