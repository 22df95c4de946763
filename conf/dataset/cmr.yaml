_target_: raga_bench.corpora.cmr.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/cmr
exclude_cmd: null  # a copy of cmd, or its _info_ folder: leave out the recordings in it
