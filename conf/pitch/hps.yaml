# Harmonic product spectrum on the frames of Chordia and Rae (2007). For one source alone.
_target_: raga_bench.audio.trackers.hps.HarmonicProduct
min_hz: 65.0
max_hz: 1100.0
hop_s: 0.01
frame_s: 0.04
n_harmonics: 5
silence_db: 25.0
