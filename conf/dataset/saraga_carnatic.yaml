_target_: raga_bench.corpora.saraga.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/saraga_carnatic
tradition: carnatic
pitch: mix  # or vocal, which only some Carnatic recordings have
track_missing: false  # track the audio of recordings that have no pitch track
skip_percussion: true  # read percussion solos as unvoiced
