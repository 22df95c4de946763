"""Representations of one item, a module each."""
