"""Logs of calls, as phone systems export them."""
