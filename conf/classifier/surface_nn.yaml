_target_: raga_bench.classifiers.distribution_knn.DistributionKNN
k: 1
distance: bhattacharyya  # or symmetric_kl, or euclidean, which is the Frobenius norm
smoothing: 1.0e-9  # of symmetric_kl
candidates: best  # the tonics tried with tonic=unknown: all, or the best peaks
n_peaks: 7
peak_ratio: 0.15
