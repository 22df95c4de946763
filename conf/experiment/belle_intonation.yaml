# @package _global_
# Belle, Joshi & Rao 2009: the intonation of each swara, nearest neighbour
defaults:
  - override /feature: swara_intonation
  - override /classifier: intonation_neighbour
  - override /tonic: annotated
  - override /evaluation: loo
