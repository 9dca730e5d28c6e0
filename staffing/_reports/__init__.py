"""From one `Report` to the terminal or a file."""
