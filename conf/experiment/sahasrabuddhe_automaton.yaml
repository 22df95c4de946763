# @package _global_
# Sahasrabuddhe & Upadhye 1992: a finite automaton per raga
defaults:
  - override /feature: note_sequence
  - override /classifier: raga_automaton
  - override /tonic: annotated
  - override /evaluation: kfold
