# Sridhar & Geetha 2009: matching the swara set to a scale
format: 1
title: "Sridhar & Geetha 2009"
citation: "R. Sridhar and T. V. Geetha. Raga identification of Carnatic music for music information retrieval. International Journal of Recent Trends in Engineering 1(1), 2009."
data: 30 songs by four singers, in three melakarta ragas. Private.
protocol: no training, with each singer's tonic known. The figure is read from a bar chart.
run: experiment=sridhar_scale
tolerance: 7
datasets: [melakarta8, varnam]
tables:
  - id: accuracy
    title: Accuracy
    rows: {ratios as printed: "", "just intonation, not in the paper": feature.ratios=just}
    published: [[66.7], [null]]
audits:
  - {name: sridhar_scale, protocol: no training}
