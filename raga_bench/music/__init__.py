"""Swaras, cents, notation and the raga catalogue."""
