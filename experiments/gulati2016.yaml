# Gulati 2016: melody surfaces and phrases on the CompMusic benchmark
format: 1
title: Gulati 2016
citation: "S. Gulati. Computational approaches for melodic description in Indian art music corpora. PhD thesis, Universitat Pompeu Fabra, 2016, chapter 7."
data: CMD (480 Carnatic recordings, 40 ragas) and HMD (300 Hindustani, 30 ragas). Public, as the datasets cmd and hmd.
protocol: leave one recording out, with the tonic known.
run: experiment=gulati_tdms
datasets: [melakarta8]
tables:
  - id: cmd
    title: Accuracy on CMD
    note: cmd_histograms holds CMD's recordings, but as histograms made by a third party, so it counts as other data.
    original: cmd
    datasets: [melakarta8, cmd_histograms]
    rows: &methods
      TDMS, Bhattacharyya: ""
      TDMS, symmetric KL: classifier.distance=symmetric_kl
      TDMS, Frobenius: classifier.distance=euclidean
      pitch distribution: &distribution experiment=chordia_kpd_nnb tonic=annotated evaluation=loo segments.length_s=null
      phrases: &phrases experiment=gulati_phrase_vsm
    published: [[86.7], [86.7], [81.5], [73.1], [67.3]]
  - id: hmd
    title: Accuracy on HMD
    original: hmd
    datasets: []
    rows: *methods
    published: [[97.7], [97.7], [91.3], [91.7], [82.66]]
claims:
  - claim: Melody surfaces beat the pitch distribution
    better: ""
    worse: {pitch distribution: *distribution}
  - claim: Melody surfaces beat phrases
    better: ""
    worse: {phrases: *phrases}
  - claim: Bhattacharyya beats the Frobenius distance
    better: ""
    worse: {Frobenius: classifier.distance=euclidean}
audits:
  - {name: gulati_tdms, protocol: leave one recording out, groups: evaluation=grouped}
  - {name: gulati_phrase_vsm, protocol: leave one recording out, run: *phrases, groups: evaluation=grouped}
not_run:
  - "CMD and HMD are large, and are downloaded only on request. After raga-bench data fetch cmd, add dataset=cmd for the same-data comparison; likewise hmd."
  - "Koduri's 2014 intonation method (54.8 on CMD) is not implemented."
