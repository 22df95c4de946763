_target_: raga_bench.features.melody_views.MelodyViews
