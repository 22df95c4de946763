# @package _global_
# Chordia 2006, Chordia & Rae 2007: pitch-class and dyad distributions, six classifiers
defaults:
  - override /feature: pitch_dyads
  - override /classifier: dyad_models
  - override /tonic: annotated
  - override /evaluation: kfold

# These are the settings of 2007. For those of 2006, add:
#   segments.length_s=30 segments.hop_s=null feature.pcd_of=notes
#   classifier.model=mvn classifier.n_components=50
segments:
  length_s: 60
  hop_s: 30
  limit: 13  # as many as seven minutes hold
