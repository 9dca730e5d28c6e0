"""The forecast command: its steps, and its report's tables, words and charts."""
