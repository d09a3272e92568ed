"""The general reader of delimited text, on which the readers of text exports build."""
