# SWIPE' from libf0, with the settings of Chordia and Senturk (2013).
_target_: raga_bench.audio.trackers.swipe.Swipe
min_hz: 73.4
max_hz: 587.2
hop_s: 0.01
steps_per_octave: 48
min_strength: 0.2
