_target_: raga_bench.features.chordia_distribution.ChordiaDistribution
kind: kpd  # or pcd, fpd
bins: 120  # or 240; for pcd, the number of candidate tonics
kernel_hz: 0.4
