_target_: raga_bench.features.swara_intonation.SwaraIntonation
refine_tonic: true  # move Sa to the highest bin within 50 cents
