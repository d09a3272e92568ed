"""The `tablet` node: a web app that makes the graph's service calls for a therapist."""
