"""Pitch tracks, their file formats, tuning and note transcription."""
