# @package _global_
# Chordia & Şentürk 2013: kernel-density pitch distributions; tonic and raga jointly
defaults:
  - override /feature: chordia_distribution
  - override /classifier: chordia_nn
  - override /tonic: unknown
  - override /evaluation: kfold

segments:
  length_s: 120
tonic:
  precision_cents: 15
