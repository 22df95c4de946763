# Chordia 2006: dyads and PCA on one sarod player
format: 1
title: Chordia 2006
citation: "P. Chordia. Automatic raag classification of pitch-tracked performances using pitch-class and pitch-class dyad distributions. ICMC, 2006. The figures are from its abstract and from Koduri et al. (2011)."
data: 72 minutes of solo sarod by one artist, in 17 ragas. Private.
protocol: 10 folds over 30 s segments.
run: experiment=chordia_pcdd segments.length_s=30 segments.hop_s=null feature.pcd_of=notes classifier.model=mvn classifier.n_components=50
leak: evaluation.leaky=true
datasets: [melakarta8]
tables:
  - id: accuracy
    title: Accuracy by feature and classifier
    rows:
      both, normal model: ""
      PCD, normal model: feature.parts=pcd classifier.n_components=null
      dyads, normal model: feature.parts=pcdd
      both, network: classifier.model=network
      both, k-NN: classifier.model=knn
      both, tree: classifier.model=tree
    published: [[94], [75], [82], [75], [67], [50]]
claims:
  - claim: Dyads help
    better: ""
    worse: {PCD: feature.parts=pcd classifier.n_components=null}
  - claim: The normal model is the best classifier
    better: ""
    worse: {network: classifier.model=network, k-NN: classifier.model=knn, tree: classifier.model=tree}
audits:
  - {name: chordia_pcdd as in 2006, protocol: 10 folds over segments}
