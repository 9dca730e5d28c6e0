"""The command line: flags in, and messages and exit codes out."""
