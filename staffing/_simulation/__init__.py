"""Queues played out call by call."""
