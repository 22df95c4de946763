_target_: raga_bench.classifiers.sigmoid_network.SigmoidNetwork
outputs: single  # or per_raga, which is not in the paper
hidden_units: 16
penalty: 0.01
iterations: 300
