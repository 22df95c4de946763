_target_: raga_bench.classifiers.fusion.Fusion
