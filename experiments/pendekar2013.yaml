# Pendekar et al. 2013: harmonium swaras and phrase templates
format: 1
title: Pendekar et al. 2013
citation: "R. Pendekar, S. P. Mahajan, R. Mujumdar and P. Ganoo. Harmonium raga recognition. International Journal of Machine Learning and Computing 3(4), 2013."
data: 25 solo harmonium performances of each of four ragas. Private.
protocol: no training; fixed templates.
run: experiment=harmonium_templates
datasets:
  - synthetic dataset.audio=harmonium dataset.drone_db=null dataset.ragas=[Bhimpalasi,'Desh(Hindustani)',Bhupali,Yaman] dataset.duration_s=30 dataset.n_artists=3
  - melakarta8
tables:
  - id: accuracy
    title: Raga accuracy
    note: The synthetic corpus is rendered as harmonium audio. melakarta8 is sung, which the method was not made for. Figures on performances assembled from real harmonium notes are in the method's page of the manual.
    rows:
      the paper's method: ""
      weighted templates: classifier.weighted=true
      phrases cut to 4 swaras, not in the paper: feature.longest_phrase=4
    published: [[100], [null], [null]]
claims:
  - {claim: "Weighted templates help, as the paper proposes", better: classifier.weighted=true, worse: {unweighted: ""}}
audits:
  - {name: harmonium_templates, protocol: no training}
