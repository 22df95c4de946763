# @package _global_
# Koduri, Gulati & Rao 2011: tonic-free pitch-class profiles, k-NN
defaults:
  - override /feature: koduri_profile
  - override /classifier: koduri_knn
  - override /tonic: unknown
  - override /evaluation: loo
