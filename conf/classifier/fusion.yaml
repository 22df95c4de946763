_target_: raga_bench.classifiers.fusion.Fusion
views: null  # a list, such as [all,stable,held]; null: every view that the training data has
experts: [discriminant, kernel, scale]
shrinkage: 5.0  # of the covariance; divided by the number of performances
own_scatter: 0.4  # how much of a raga's own covariance is added to the pooled one
excerpts: true  # also train on excerpts, for short queries
tonic_doubt: 0.02  # the chance that a given tonic is really the Ma or the Pa
