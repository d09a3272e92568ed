"""What the subcommands are built from."""
