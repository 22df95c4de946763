"""Decoding, pitch trackers, chroma, onsets and the tonic from the drone."""
