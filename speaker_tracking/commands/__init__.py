"""The subcommands of `speaker-tracking`."""
