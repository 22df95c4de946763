_target_: raga_bench.classifiers.line_verifier.LineVerifier
measure: lcss_soft  # or dtw, rlcs, rlcs_modified, lcss_hard
normalisation: t  # or z, raw: the one that decides; all three are reported
t_best: 20  # cohort scores behind the T-norm
cohorts: lsh  # or all, or your own: {Todi: [Dhanyasi], Dhanyasi: [Todi]}
n_cohorts: 4  # of lsh
width_cents: 300  # at which two pitches have no similarity left
match_above: 0.45  # LCSS: tau_sim
gap_penalty: 0.5  # soft LCSS: rho
end_below: 0.5  # soft LCSS: tau_rc
rlcs_match_below: 0.45  # RLCS: T_d
