_target_: raga_bench.features.koduri_profile.KoduriProfile
profile: P2  # P1 counts stable notes, P2 weights them by duration, P3 takes all frames
bins: 12  # the paper tries 12, 24, 36, 72 and 240
slope_cents_per_s: 1500
