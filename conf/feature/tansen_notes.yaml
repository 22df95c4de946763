_target_: raga_bench.features.tansen_notes.TansenNotes
heuristic: both  # or hill_peak, duration
epsilon: 1.0
history: 10
dominance: 8
shortest_note_s: 0.025
undecided: emit  # or wait: start a note only once it is dominant
