_target_: raga_bench.features.swara_shares.SwaraShares
ratios: printed  # or printed_names; or just, which is not in the paper
piece_s: 0.25
