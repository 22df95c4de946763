# Two-way mismatch and dynamic programming, after Rao and Rao (2010).
_target_: raga_bench.audio.trackers.twm.TwoWayMismatch
min_hz: 65.0
max_hz: 1100.0
hop_s: 0.01
frame_s: 0.04
n_peaks: 10
min_sinusoidality: 0.6
rho: 0.33
sigma: 0.1
silence_db: 18.0
