_target_: raga_bench.features.semitone_histogram.SemitoneHistogram
source: auto  # chroma wherever there is audio, else pitch
frame_s: 0.025
tuning: a440  # or estimated, which is not in the paper
