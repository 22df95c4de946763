# @package _global_
# Shetty & Achary 2009: the swara set and zigzag steps, neural network
defaults:
  - override /feature: arohana_pattern
  - override /classifier: sigmoid_network
  - override /tonic: annotated
  - override /evaluation: holdout
