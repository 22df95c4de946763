"""The raga-bench command, a module per subcommand."""
