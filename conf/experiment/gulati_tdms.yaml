# @package _global_
# Gulati et al. 2016: time-delayed melody surfaces, nearest neighbour
defaults:
  - override /feature: melody_surface
  - override /classifier: surface_nn
  - override /tonic: annotated
  - override /evaluation: loo
