"""The `myoexo` subcommands that need ROS 2."""
