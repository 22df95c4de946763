# @package _global_
# Kumar, Pandya & Jawahar 2014: an SVM on pitch-profile and note n-gram kernels
defaults:
  - override /feature: profile_ngrams
  - override /classifier: two_kernel_svm
  - override /tonic: annotated
  - override /evaluation: kfold
