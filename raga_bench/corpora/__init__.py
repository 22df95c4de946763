"""Recordings, their loaders and downloads, and the synthetic corpus."""
