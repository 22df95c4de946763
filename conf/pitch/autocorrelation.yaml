# Short-time autocorrelation on the frames of Pendekar et al. (2013). For one source alone.
_target_: raga_bench.audio.trackers.autocorrelation.Autocorrelation
min_hz: 65.0
max_hz: 1100.0
hop_s: 0.01
frame_s: 0.03
min_correlation: 0.6
silence_db: 35.0
