"""The queue with its own handle-time law, solved by an expansion in moments. docs/methods.md derives it."""
