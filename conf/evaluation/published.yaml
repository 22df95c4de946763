_target_: raga_bench.evaluation.splitters.Published
