# The default: a voice or an instrument over a drone and drums.
_target_: raga_bench.audio.trackers.drone_aware.DroneAware
min_hz: 65.0
max_hz: 1600.0
hop_s: 0.01
voicing: 0.0
