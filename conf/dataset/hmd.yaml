_target_: raga_bench.corpora.compmusic.load
path: null  # a copy of your own, in place of RAGA_BENCH_DATA/hmd
tradition: hindustani
pitch: processed  # or raw
tonic: fine  # or automatic
skip_percussion: true  # read percussion solos as unvoiced
