# Dighe, Karnick & Raj 2013: swara histograms and a random forest
format: 1
title: "Dighe, Karnick & Raj 2013"
citation: "P. Dighe, H. Karnick and B. Raj. Swara histogram based structural analysis and identification of Indian classical ragas. ISMIR, 2013."
data: 117 Hindustani recordings from YouTube, in 8 ragas. Private.
protocol: 10 folds, apparently over 3-minute snippets, from a chromagram. Our corpora have no audio, so the semitones come from pitch tracks.
run: experiment=dighe_swara_rf
leak: evaluation.leaky=true
datasets: [melakarta8]
tables:
  - id: accuracy
    title: Accuracy
    rows: {random forest: ""}
    published: [[94.28]]
    datasets: [melakarta8, varnam]
exhibits:
  - id: confusion
    title: "Table 3: confusion matrix"
    note: In the published rows, which are percentages, some sums exceed 100.
    file: confusion.png
    published:
      - [true raga, Darbari, Khamaj, Malhar, Sohini, Bahar, Bhairavi, Basant, Yaman]
      - [Darbari, 95.96, 0.83, 0.77, 0, 0, 0, 0.83, 1.6]
      - [Khamaj, 1.11, 88.0, 2.22, 0, 0, 2.11, 0, 6.56]
      - [Malhar, 0.77, 0, 91.86, 0, 8.0, 4.17, 0, 3.21]
      - [Sohini, 0, 0, 0, 96.67, 0, 1.11, 0, 2.22]
      - [Bahar, 0, 0.91, 0.91, 0, 96.36, 0, 0, 1.82]
      - [Bhairavi, 4.23, 0, 0, 0, 0.59, 94.56, 0, 1.82]
      - [Basant, 0, 0, 0, 1.11, 1.11, 1.11, 95.56, 1.11]
      - [Yaman, 0.67, 2.67, 0.67, 0, 0, 1.33, 0, 94.67]
  - id: swaras
    title: Swara plots
    note: Each raga's mean histogram, with the top semitone of every snippet read as the vadi (orange). Carnatic vadis are learnt.
    draw: raga_bench.papers.charts.swara_plots
audits:
  - {name: dighe_swara_rf, protocol: 10 folds over snippets}
