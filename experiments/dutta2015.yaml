# Dutta, Sekhar & Murthy 2015: raga verification by longest common segment set
format: 1
title: "Dutta, Sekhar & Murthy 2015"
citation: "S. Dutta, K. Sekhar and H. A. Murthy. Raga verification in Carnatic music using longest common segment set. ISMIR, 2015."
data: 1244 pallavi lines from 254 Charsur recordings in 30 ragas, with cohorts chosen by a musician. Private.
protocol: 40% of the lines are templates. In D1 variations of one line may fall on both sides; in D2 they may not. Here a line is 10 s of the first 40, D1 splits lines and D2 recordings.
run: experiment=dutta_lcss evaluation.test_share=0.6 segments.portions=initial segments.initial_s=40 segments.length_s=10 feature.n_lines=1
leak: evaluation.leaky=true
datasets: [melakarta8]
tables:
  - id: eer
    title: Equal error rate
    rows:
      DTW: classifier.measure=dtw
      RLCS: classifier.measure=rlcs
      hard LCSS: classifier.measure=lcss_hard
      soft LCSS: ""
    columns:
      D1 raw: metric=eer_raw
      D1 Z-norm: metric=eer_z
      D1 T-norm: metric=eer_t
      D2 raw: metric=eer_raw evaluation.leaky=false
      D2 Z-norm: metric=eer_z evaluation.leaky=false
      D2 T-norm: metric=eer_t evaluation.leaky=false
    published:
      - [27.78, 29.88, 17.45, 40.81, 40.03, 35.96]
      - [24.43, 27.22, 14.87, 41.72, 42.58, 41.2]
      - [29.0, 31.75, 15.65, 40.28, 40.99, 34.11]
      - [21.89, 24.11, 12.01, 37.24, 38.96, 34.57]
exhibits:
  - {id: det, title: "DET curves of soft LCSS, D1", file: det.png}
claims:
  - claim: Soft LCSS is the best measure (tested on identification)
    better: ""
    worse: {DTW: classifier.measure=dtw, RLCS: classifier.measure=rlcs, hard LCSS: classifier.measure=lcss_hard}
audits:
  - name: dutta_lcss
    protocol: 40/60 over lines
    groups: evaluation=grouped evaluation.n_folds=2
