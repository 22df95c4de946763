_target_: raga_bench.evaluation.splitters.LeaveOneOut
leaky: false  # true splits items, not recordings, as some papers did; the run is marked
