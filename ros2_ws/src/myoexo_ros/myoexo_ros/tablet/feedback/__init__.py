"""`tablet` in a graph without a robot: the live outputs, and the cursor and its targets."""
