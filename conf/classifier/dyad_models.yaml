_target_: raga_bench.classifiers.dyad_models.DyadModels
model: svm  # or mvn, forest, network, knn, tree
n_components: null  # of PCA; null: none
C: 1.0  # of svm
n_trees: 100  # of forest
hidden_units: 32  # of network
k: 1  # of knn
