"""Frozen values that check themselves. Imports point here; nothing here does I/O."""
