_target_: raga_bench.features.harmonium_phrases.HarmoniumPhrases
onsets: gradient  # or flux, which needs audio
swaras: auto  # the paper's table on an instrument that it fits, else cents; or table, cents
tolerance_hz: 2.0
slope_cents_per_s: 1500.0
flux_threshold: 0.02
shortest_note_s: 0.04
pause_s: 0.1
longest_phrase: null  # 4 cuts long phrases to the templates' size, which is not in the paper
