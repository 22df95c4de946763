_target_: raga_bench.corpora.makam.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/makam
