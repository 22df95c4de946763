_target_: raga_bench.corpora.varnam.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/varnam
