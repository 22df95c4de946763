# Belle, Joshi & Rao 2009: swara intonation
format: 1
title: "Belle, Joshi & Rao 2009"
citation: "S. Belle, R. Joshi and P. Rao. Raga identification by using swara intonation. Journal of ITC Sangeet Research Academy 23, 2009."
data: 10 chosen segments in two pairs of Hindustani ragas that each share a scale, with corrected pitch. Private.
protocol: leave one segment out.
run: experiment=belle_intonation
tolerance: 10
datasets: [melakarta8, cmd_histograms]
tables:
  - id: accuracy
    title: Accuracy
    rows: {12-bin distribution: classifier.distance=pcd, swara features: ""}
    published: [[60], [80]]
claims:
  - claim: Intonation separates ragas that share a scale
    shared_scale: true
    better: ""
    worse: {12 bins: classifier.distance=pcd}
    datasets: [cmd_histograms, melakarta8, synthetic]
audits:
  - {name: belle_intonation, protocol: leave one recording out, groups: evaluation=grouped}
