"""The subcommands of `kaczmarz-lab`. The module of each has `describe` and `run`."""
