_target_: raga_bench.classifiers.distribution_knn.DistributionKNN
k: 5
distance: symmetric_kl  # bhattacharyya, symmetric_kl, cityblock, euclidean or l3
weights: inverse_distance  # uniform or inverse_distance
rotations: 12
smoothing: 0.001  # of symmetric_kl
