_target_: raga_bench.classifiers.distribution_knn.DistributionKNN
k: 1
distance: bhattacharyya  # bhattacharyya, symmetric_kl, cityblock, euclidean or l3
weights: uniform  # uniform or inverse_distance
rotations: 1
smoothing: 0.001  # of symmetric_kl
candidates: all  # the tonics tried with tonic=unknown: all, or the best peaks
n_peaks: 7
peak_ratio: 0.15
