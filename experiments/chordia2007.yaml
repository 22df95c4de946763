# Chordia & Rae 2007: pitch-class and dyad distributions, and a published case of leakage
format: 1
title: "Chordia & Rae 2007"
citation: "P. Chordia and A. Rae. Raag recognition using pitch-class and pitch-class dyad distributions. ISMIR, 2007."
data: 20 hours in 31 Hindustani ragas by 19 performers. Not distributed with this project.
protocol: 10 folds over 60 s segments that overlap by half; and unseen performances.
run: experiment=chordia_pcdd
leak: evaluation.leaky=true
datasets: [melakarta8]
tables:
  - id: features
    title: SVM accuracy by feature
    rows: {PCD: feature.parts=pcd, dyads: feature.parts=pcdd, both: ""}
    columns: {over segments: "", unseen performances: evaluation.leaky=false}
    published: [[78.0, 75.2], [97.1, 57.1], [99.0, 73.7]]
  - id: classifiers
    title: Other classifiers, over segments
    rows: {normal model: classifier.model=mvn, random forest: classifier.model=forest}
    published: [[96.1], [96.1]]
claims:
  - claim: Dyads help, over segments
    better: ""
    worse: {PCD: feature.parts=pcd}
    datasets: &two [melakarta8, synthetic]
  - claim: Dyads help on unseen performances, which the paper did not find
    run: evaluation.leaky=false
    better: ""
    worse: {PCD: feature.parts=pcd}
    datasets: *two
audits:
  - {name: chordia_pcdd, protocol: 10 folds over overlapping segments}
