"""ROS 2 nodes around the myoexo library."""
