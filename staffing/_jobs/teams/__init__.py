"""The teams command."""
