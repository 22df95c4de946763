_target_: raga_bench.features.note_sequence.NoteSequence
shortest_note_s: 0.06
slope_cents_per_s: 1500
pause_s: 0.5  # a longer time without a steady note ends a phrase
