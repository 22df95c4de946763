_target_: raga_bench.features.melody_surface.MelodySurface
delay_s: 0.3
power: 0.75
sigma_bins: 2  # 0: no smoothing
bins: 120
