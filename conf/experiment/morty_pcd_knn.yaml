# @package _global_
# Karakurt, Şentürk & Serra 2016 (MORTY): smoothed pitch distributions, k-NN
defaults:
  - override /feature: pitch_distribution
  - override /classifier: morty_knn
  - override /tonic: annotated
  - override /evaluation: kfold

tonic:
  precision_cents: 25
