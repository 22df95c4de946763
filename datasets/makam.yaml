format: 1
summary: 1000 pitch tracks in 20 Turkish makams, with published folds; the control
licence: CC BY-NC-SA 4.0
credit: >-
  Pitch tracks, labels and tonics are by MTG/otmm_makam_recognition_dataset (tag dlfm2016). The
  folds are by sertansenturk/makam_recognition_experiments.
citation: https://github.com/MTG/otmm_makam_recognition_dataset
caveats:
  - This is not raga, but the same task. Its published folds and figures show whether the harness computes what a paper computed.
  - The annotated tonic may be in any octave.
  - The published folds do not keep artists apart. The artist is the first that a recording credits, and the 28 credited to [unknown] count as one.
  - Five recordings are each in the corpus twice, under two MusicBrainz ids, as `raga-bench data check makam` shows. They are kept, as in the published figures.
sources:
  MTG: https://raw.githubusercontent.com/MTG/otmm_makam_recognition_dataset/f14c0d046c2717c826dc3b09675a5c9a1ea61014/
  sertansenturk: https://raw.githubusercontent.com/sertansenturk/makam_recognition_experiments/30fb6169b6c7717daa89a32cb6710009a3e71516/data/
