# Padmasundari 2016: locality-sensitive hashing of pitch vectors
format: 1
title: Padmasundari 2016
citation: "Padmasundari. Music information retrieval: raga identification using machine learning. M.Tech. project report, IIT Madras, 2016."
data: 927 Carnatic recordings in 182 ragas from the CompMusic research corpus, with marked pallavi lines. Private.
protocol: a random 60/40 split of overlapping pitch vectors, so a query's near copy is usually in the index. Here a query is 6 s, and one starts every second.
run: experiment=lsh_pitch_vectors segments.length_s=6 segments.hop_s=1
leak: evaluation.leaky=true
datasets: [melakarta8]
tables:
  - id: table4.4
    title: "Table 4.4: accuracy by approach and number of matches"
    rows: &approaches
      approach 1: classifier.approach=1
      approach 2: classifier.approach=2
      approach 3: classifier.approach=3
      approach 4: ""
    columns: &matches
      N=1: ""
      N=2: classifier.n_matches=2
      N=3: classifier.n_matches=3
      N=4: classifier.n_matches=4
      N=5: classifier.n_matches=5
    published:
      - [54.65, 50.61, 46.67, 44.85, 36.06]
      - [54.65, 53.94, 52.02, 50.81, 49.09]
      - [54.53, 53.82, 51.91, 50.7, 49.2]
      - [67.74, 67.33, 66.43, 66.03, 65.63]
  - id: table4.5
    title: "Table 4.5: cohort accuracy"
    note: The thesis's cohorts were a fixed list. Ours are 4 per raga, found from the training data; among 8 ragas, guessing already scores about 60.
    metric: cohort_accuracy
    rows: *approaches
    columns: *matches
    published:
      - [79.52, 77.77, 76.22, 74.93, 69.77]
      - [79.49, 79.13, 78.15, 77.99, 76.91]
      - [79.52, 81.07, 81.26, 81.09, 80.4]
      - [86.47, 85.83, 85.11, 84.87, 84.58]
  - id: table4.2
    title: "Table 4.2: the settings tried"
    note: The thesis gives only the winners, which are 4 s, 30 dimensions, 6 bits and one match. A query is 2 s longer than its window.
    rows:
      the thesis's best: ""
      window 2 s: feature.window_s=2 segments.length_s=4
      window 6 s: feature.window_s=6 segments.length_s=8
      window 10 s: feature.window_s=10 segments.length_s=12
      10 dimensions: feature.dimension=10
      20 dimensions: feature.dimension=20
      50 dimensions: feature.dimension=50
      4 bits: classifier.bits=4
      8 bits: classifier.bits=8
      10 matches: classifier.n_matches=10
      exact search: classifier.hashing=exact
    published: [[67.74], [null], [null], [null], [null], [null], [null], [null], [null], [null], [null]]
  - id: table4.6
    title: "Table 4.6: initial, pallavi and later portions"
    rows:
      initial to initial: ""
      pallavi to initial: segments.portions=pallavi test_segments.portions=initial
      both to initial: segments.portions=[initial,pallavi] test_segments.portions=initial
      initial to pallavi: test_segments.portions=pallavi
      pallavi to pallavi: segments.portions=pallavi
      both to pallavi: segments.portions=[initial,pallavi] test_segments.portions=pallavi
      initial to later: test_segments.portions=later test_segments.limit=25
      pallavi to later: segments.portions=pallavi test_segments.portions=later test_segments.limit=25
      both to later: segments.portions=[initial,pallavi] test_segments.portions=later test_segments.limit=25
    columns: &both {raga: "", cohort: metric=cohort_accuracy}
    published:
      - [67.74, 86.47]
      - [74.86, 96.55]
      - [88.84, 98.12]
      - [34.94, 75.87]
      - [71.49, 90.33]
      - [91.52, 98.41]
      - [6.38, 64.63]
      - [7.49, 67.56]
      - [8.09, 71.04]
  - id: table4.7
    title: "Table 4.7: without folding"
    run: feature.fold=false segments.portions=[initial,pallavi]
    rows:
      both to initial: test_segments.portions=initial
      both to pallavi: test_segments.portions=pallavi
      both to later: test_segments.portions=later test_segments.limit=25
      initial to initial: segments.portions=initial
      initial to later: segments.portions=initial test_segments.portions=later test_segments.limit=25
    columns: *both
    published: [[74.8, 91.29], [79.65, 93.08], [6.68, 60.69], [null, null], [null, null]]
exhibits:
  - id: table4.9
    title: "Tables 4.8 and 4.9: hit rate as confidence"
    note: The thesis tested pallavi lines. Ours are initial portions, with 5 matches and approach 2, so that hit rates vary.
    run: classifier.approach=2 classifier.n_matches=5
    file: hit_rates.csv
    published:
      - [hit rate up to, n right, n wrong, accuracy, likelihood ratio]
      - [0.2, 9, 32, 0.2195, 0.03]
      - [0.3, 31, 40, 0.4366, 0.07]
      - [0.4, 45, 38, 0.5422, 0.11]
      - [0.5, 34, 25, 0.5763, 0.13]
      - [0.6, 35, 8, 0.814, 0.4]
      - [0.7, 37, 7, 0.8409, 0.49]
      - [0.8, 70, 4, 0.9459, 1.61]
      - [0.9, 90, 5, 0.9474, 1.66]
      - [1.0, 2283, 84, 0.9645, 2.51]
claims:
  - claim: Approach 4 is the best vote
    run: classifier.n_matches=5
    better: ""
    worse: {approach 1: classifier.approach=1, approach 2: classifier.approach=2, approach 3: classifier.approach=3}
    datasets: &two [melakarta8, varnam]
  - claim: Folding helps
    better: ""
    worse: {unfolded: feature.fold=false}
    datasets: *two
  - claim: Confidence rises with hit rate
    better: classifier.approach=2 classifier.n_matches=5
    rises_with: hit_rate
    datasets: *two
audits:
  - name: lsh_pitch_vectors
    protocol: 60/40 over overlapping queries
    groups: evaluation=grouped evaluation.n_folds=3
not_run:
  - "No small corpus marks pallavi lines. Saraga does: add dataset=saraga_carnatic."
