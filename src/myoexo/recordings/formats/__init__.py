"""One reader for each file format. Each returns a `Source`.

To add a format, write a function from a path to a `Source` here, in `vendors/` for one maker's files, or in
`matlab/makers/` for a maker's MAT files. List it in `detection.py`, or in `text.py` if it reads text. A
reader of text takes its header, rows and times with `vendors/common/`.
"""
