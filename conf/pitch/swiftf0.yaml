# A small neural tracker, at a fixed hop of 16 ms: pip install 'raga-bench[swiftf0]'
_target_: raga_bench.audio.trackers.swiftf0.SwiftF0
min_hz: 65.0
max_hz: 1100.0
min_confidence: 0.5
