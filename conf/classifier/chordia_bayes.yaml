_target_: raga_bench.classifiers.distribution_bayes.DistributionBayes
density: gaussian  # or gmm, parzen
n_components: 7
variance_floor: 0.01
candidates: all  # the tonics tried with tonic=unknown: all, or the best peaks
n_peaks: 7
peak_ratio: 0.15
