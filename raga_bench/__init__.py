"""Reproducible experiments in raga recognition."""

__version__ = "0.1.0"
