_target_: raga_bench.classifiers.scale_matcher.ScaleMatcher
least_share: 0.04  # a swara with this share of the item is heard
scales: catalogue  # or learnt, for every raga
