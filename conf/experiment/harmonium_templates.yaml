# @package _global_
# Pendekar et al. 2013: harmonium swaras, matched to phrase templates by edit distance
defaults:
  - override /pitch: autocorrelation
  - override /feature: harmonium_phrases
  - override /classifier: template_matching
  - override /tonic: annotated
  - override /evaluation: kfold
