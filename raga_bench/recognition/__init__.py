"""Naming the raga of new recordings: model files, the built-in models, and when to be unsure."""
