"""What goes over the graph: messages, the gate's status, and settings as parameters."""
