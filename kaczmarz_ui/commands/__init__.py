"""The subcommands of `kaczmarz-lab`. Each has a module with `describe(parser)` and `run(arguments)`."""
