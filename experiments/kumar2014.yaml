# Kumar, Pandya & Jawahar 2014: an SVM on two kernels
format: 1
title: "Kumar, Pandya & Jawahar 2014"
citation: "V. Kumar, H. Pandya and C. V. Jawahar. Identifying ragas in Indian music. ICPR, 2014. The figures are second-hand."
data: Koduri's 170 Carnatic tunes in 10 ragas. Private.
protocol: not confirmed. Here, 10 folds over recordings.
run: experiment=kumar_kernel_svm
datasets: [melakarta8, varnam]
tables:
  - id: accuracy
    title: Accuracy
    rows:
      both kernels: ""
      profile alone: classifier.profile_weight=1
      n-grams alone: classifier.profile_weight=0
      Koduri's method: &koduri experiment=koduri_pcd_knn evaluation=kfold only_with_tonic=true
    published: [[83.39], [null], [null], [73.2]]
claims:
  - {claim: Note n-grams add to the profile, better: "", worse: {profile alone: classifier.profile_weight=1}}
  - {claim: The SVM beats Koduri's method, better: "", worse: {Koduri: *koduri}}
audits:
  - {name: kumar_kernel_svm, protocol: 10 folds over recordings}
