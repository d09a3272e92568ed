"""A file or folder a node, named as the node. The tablet has a package of its own."""
