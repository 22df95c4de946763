# Chordia & Şentürk 2013: joint recognition of raga and tonic
format: 1
title: "Chordia & Şentürk 2013"
citation: "P. Chordia and S. Şentürk. Joint recognition of raag and tonic in North Indian music. Computer Music Journal 37(3), 2013."
data: GTRaagDB, 127 Hindustani pieces with the accompaniment removed, in 23 classes. Not distributed with this project.
protocol: 10 folds over frames of 120 s. The paper does not say that a recording's frames stay together, so here they do not.
run: experiment=chordia_kpd_nnb
leak: evaluation.leaky=true
datasets: [melakarta8, cmd_histograms]
tables:
  - id: raga
    title: "Table 3: raga error by feature and tonic search"
    note: Nearest neighbour by Bhattacharyya distance. A stored histogram is one frame, so nothing can leak on cmd_histograms.
    errors: true
    rows: &features {PCD: feature.kind=pcd, FPD: feature.kind=fpd, KPD: ""}
    columns: {tonic known: tonic=annotated, all candidates: "", 7 best: classifier.candidates=best}
    published: [[12.5, 30.0, 21.83], [8.67, 14.5, 33.5], [8.5, 12.5, 19.17]]
  - id: tonic
    title: "Table 1: tonic error at 15 cents"
    errors: true
    metric: tonic_accuracy
    rows: *features
    columns: {all candidates: "", 7 best: classifier.candidates=best}
    published: [[62.17, 24.33], [7.33, 23.83], [8.0, 12.33]]
  - id: frames
    title: "Table 4: raga error of the KPD by frame length"
    note: The paper's prose credits 8.5 to the joint search. Its tables give 8.5 with the tonic known, and 11.86 at best for the search.
    errors: true
    datasets: [melakarta8]
    rows: {tonic known: tonic=annotated, all candidates: "", all at 5 cents: feature.bins=240}
    columns: {30 s: segments.length_s=30, 60 s: segments.length_s=60, 120 s: ""}
    published: [[19.09, 11.1, 8.5], [26.45, 15.85, 12.5], [26.26, 15.95, 11.86]]
  - id: classifiers
    title: Raga error by classifier, tonic known
    errors: true
    run: tonic=annotated
    rows:
      Bhattacharyya: ""
      city-block: classifier.distance=cityblock
      Euclidean: classifier.distance=euclidean
      L3: classifier.distance=l3
      Gaussian: classifier=chordia_bayes
      Parzen: classifier=chordia_bayes classifier.density=parzen
      GMM on the PCD: classifier=chordia_bayes classifier.density=gmm feature.kind=pcd
    published: [[8.5], [22.67], [32.33], [40.17], [35.17], [33.67], [null]]
  - id: kernel
    title: Errors by kernel width, all candidates at 5 cents
    note: Only the paper's best settings are known as numbers.
    errors: true
    datasets: [melakarta8]
    run: feature.bins=240
    rows: {0.1 Hz: feature.kernel_hz=0.1, 0.4 Hz: "", 1 Hz: feature.kernel_hz=1.0, 2.2 Hz: feature.kernel_hz=2.2}
    columns: {raga: "", tonic: metric=tonic_accuracy}
    published: [[null, 4.92], [11.86, null], [null, null], [null, null]]
claims:
  - claim: Finer bins help
    run: tonic=annotated
    better: feature.kind=fpd
    worse: {12 bins: feature.kind=pcd}
  - claim: Bhattacharyya beats the other distances
    run: tonic=annotated
    better: ""
    worse: {city-block: classifier.distance=cityblock, Euclidean: classifier.distance=euclidean, L3: classifier.distance=l3}
  - claim: Nearest neighbour beats the Gaussian classifier
    run: tonic=annotated
    better: ""
    worse: {Gaussian: classifier=chordia_bayes}
  - claim: Trying every tonic beats trying the 7 best
    better: ""
    worse: {7 best: classifier.candidates=best}
  - claim: Longer frames help
    better: ""
    worse: {30 s: segments.length_s=30}
    datasets: [melakarta8]
audits:
  - {name: chordia_kpd_nnb, protocol: 10 folds over frames}
