"""`recorder`: writes the graph's topics to a rosbag2."""
