"""The subcommands of `meca`: a module each, whose `run` takes the words after its name."""
