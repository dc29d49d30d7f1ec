"""The subcommands of `kaczmarz-lab`. Each module has `describe(parser)` and `run(arguments)`."""
