_target_: raga_bench.corpora.cmd_histograms.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/cmd_histograms
rotation_seed: 0  # draws the tonic to which each row is moved
