_target_: raga_bench.corpora.bridges.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/bridges
