"""The examples command."""
