_target_: raga_bench.features.profile_ngrams.ProfileNgrams
bins: 48  # of the profile
longest_ngram: 4  # 2 to 5
shortest_note_s: 0.06
slope_cents_per_s: 1500
pause_s: 0.5  # a longer time without a steady note ends a phrase
