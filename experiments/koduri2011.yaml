# Koduri, Gulati & Rao 2011: pitch-class profiles and k-NN
format: 1
title: "Koduri, Gulati & Rao 2011"
citation: "G. K. Koduri, S. Gulati and P. Rao. A survey of raaga recognition techniques and improvements to the state-of-the-art. Sound and Music Computing, 2011."
data: 170 Carnatic tunes of about a minute, in 10 ragas. Private.
protocol: leave one tune out, with no tonic.
run: experiment=koduri_pcd_knn
datasets: [melakarta8, cmd_histograms]
tables:
  - id: table5
    title: "Table 5: accuracy by profile and k"
    note: Our recordings are whole performances, far longer than the paper's tunes. The stored histograms of cmd_histograms have 120 bins, so 240 adds nothing there.
    rows:
      P1: feature.profile=P1
      P2: feature.profile=P2
      P3: feature.profile=P3
      P3 24 bins: feature.profile=P3 feature.bins=24
      P3 36 bins: feature.profile=P3 feature.bins=36
      P3 72 bins: feature.profile=P3 feature.bins=72
      P3 240 bins: feature.profile=P3 feature.bins=240
    columns: {k=1: classifier.k=1, k=3: classifier.k=3, k=5: classifier.k=5, k=7: classifier.k=7}
    published:
      - [55.9, 56.5, 57.1, 59.4]
      - [71.2, 73.5, 76.5, 76.5]
      - [73.5, 70.0, 74.7, 75.3]
      - [72.4, 72.9, 75.3, 74.1]
      - [68.2, 72.4, 72.9, 74.1]
      - [67.7, 68.2, 69.4, 68.2]
      - [65.3, 68.2, 66.5, 65.9]
claims:
  - claim: Weighting notes by duration beats counting them
    run: classifier.k=5
    better: feature.profile=P2
    worse: {P1: feature.profile=P1}
    datasets: [melakarta8, varnam]
  - claim: Stable notes beat all frames
    run: classifier.k=5
    better: feature.profile=P2
    worse: {P3: feature.profile=P3}
  - claim: Finer bins hurt
    run: classifier.k=5 feature.profile=P3
    better: ""
    worse: {72 bins: feature.bins=72, 240 bins: feature.bins=240}
audits:
  - {name: koduri_pcd_knn, protocol: leave one recording out, groups: evaluation=grouped}
