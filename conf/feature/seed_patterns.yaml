_target_: raga_bench.features.seed_patterns.SeedPatterns
pattern_s: 2.0
n_pairs: 30  # closest pairs of patterns per item
steady_s: 0.3  # a steady note is cut to this; the thesis has 0.5 for Hindustani music; null: no cut
pause_s: 0.5  # no pattern spans a longer silence
time_scales: [0.9, 0.95, 1.0, 1.05, 1.1]
band: 0.1  # the widest warp, as a share of a pattern
hop_s: 0.04
