# Pandey, Mishra & Ipe 2003: Tansen, with and without pakads
format: 1
title: "Pandey, Mishra & Ipe 2003 (Tansen)"
citation: "G. Pandey, C. Mishra and P. Ipe. Tansen: a system for automatic raga identification. Indian International Conference on Artificial Intelligence, 2003."
data: 31 test pieces in Yaman Kalyan and Bhupali, sung plainly at a fixed tonic. Private.
protocol: a separate training set of unstated size. Here, a 60/40 split of the recordings.
run: experiment=tansen_hmm
tolerance: 7
datasets: [melakarta8, varnam, synthetic]
tables:
  - id: pakads
    title: Accuracy with and without pakad matching
    rows: {HMM alone: classifier.pakad_matching=false, with pakads: ""}
    published: [[77.4], [87.1]]
claims:
  - claim: Pakads help the HMM
    better: ""
    worse: {HMM alone: classifier.pakad_matching=false}
audits:
  - {name: tansen_hmm, protocol: 60/40 over recordings, groups: evaluation=grouped evaluation.n_folds=3}
