# librosa's pYIN. For one source alone, and slow.
_target_: raga_bench.audio.trackers.pyin.Pyin
min_hz: 65.0
max_hz: 1100.0
hop_s: 0.01
frame_s: 0.064
