# @package _global_
# Sridhar & Geetha 2009: the swaras heard, matched against each raga's scale
defaults:
  - override /feature: swara_shares
  - override /classifier: scale_matcher
  - override /tonic: annotated
  - override /evaluation: kfold
