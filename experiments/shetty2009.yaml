# Shetty & Achary 2009: ascent and descent patterns with a neural network
format: 1
title: "Shetty & Achary 2009"
citation: "S. Shetty and K. K. Achary. Raga mining of Indian music by extracting arohana-avarohana pattern. International Journal of Recent Trends in Engineering 1(1), 2009."
data: 90 monophonic songs at a fixed tonic, in 20 ragas or 50; the paper says both. Private.
protocol: 60 songs to train and 30 to test. The published 95% is not a possible fraction of 30.
run: experiment=shetty_arohana_mlp evaluation.test_share=0.33
tolerance: 7
datasets: [melakarta8, varnam]
tables:
  - id: accuracy
    title: Accuracy
    rows:
      six inputs and one output: ""
      flags and an output per raga, not in the paper: feature.encoding=flags classifier.outputs=per_raga
    published: [[95], [null]]
audits:
  - {name: shetty_arohana_mlp, protocol: two thirds of the recordings train, groups: evaluation=grouped evaluation.n_folds=3}
