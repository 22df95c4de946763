# @package _global_
# Gulati 2016: mined phrases as words, with tf-idf and naive Bayes
defaults:
  - override /feature: seed_patterns
  - override /classifier: phrase_vsm
  - override /tonic: annotated
  - override /evaluation: loo
