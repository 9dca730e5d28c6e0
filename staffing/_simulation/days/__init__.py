"""Whole days, call by call: volumes and head counts that change, for any queues and teams."""
