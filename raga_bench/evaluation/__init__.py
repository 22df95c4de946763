"""Splitters, the evaluation loop and metrics."""
