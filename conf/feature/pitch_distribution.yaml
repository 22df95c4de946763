_target_: raga_bench.features.pitch_distribution.PitchDistribution
bin_cents: 25
kernel_cents: 25  # 0: no smoothing
