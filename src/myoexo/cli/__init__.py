"""The `myoexo` command: one module a subcommand."""
