_target_: raga_bench.features.pitch_dyads.PitchDyads
parts: both  # or pcd, pcdd
pcd_of: frames  # as in 2007; or notes, as in 2006
onsets: auto  # audio wherever there is some, else pitch
threshold: 1.2  # of audio onsets, in sliding medians
shortest_note_s: 0.06  # of pitch onsets
