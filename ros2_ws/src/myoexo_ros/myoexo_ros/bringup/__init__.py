"""Starting the graph: its description, the checks before a start, the runner and the launch files."""
