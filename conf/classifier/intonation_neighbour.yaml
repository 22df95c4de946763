_target_: raga_bench.classifiers.intonation_neighbour.IntonationNeighbour
distance: intonation  # or pcd, the paper's baseline
least_share: 0.0001
