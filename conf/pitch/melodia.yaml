# Essentia's Melodia (AGPL), at a hop of 128 samples: pip install 'raga-bench[melodia]'
_target_: raga_bench.audio.trackers.melodia.Melodia
min_hz: 80.0
max_hz: 1760.0
hop_s: 0.0029
voicing_tolerance: 0.2
