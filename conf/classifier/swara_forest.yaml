_target_: raga_bench.classifiers.swara_forest.SwaraForest
n_trees: 100
vadi: catalogue  # or learnt, for every raga
