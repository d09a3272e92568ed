"""Writing and reading rosbag2 without ROS, and the numbers in standard ROS messages."""
