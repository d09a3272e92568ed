"""Keeping time: clocks, priority, the transport, and all code that bypasses stock rclpy."""
