"""Parameters from call records."""
