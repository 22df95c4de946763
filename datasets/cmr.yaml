format: 1
summary: 120 Carnatic concert pitch tracks (CompMusic Carnatic Rhythm); a test set
licence: CC BY-NC-SA 4.0
credit: >-
  Recordings and labels are from the CompMusic Carnatic Rhythm dataset. Pitch tracks and tonics are
  as published by vivekvjyn/RISE, and the workbook of labels as kept by
  monishaprojects/Carnatic-music-prediction-using-Thaalam.
citation: CompMusic Carnatic Rhythm dataset; https://github.com/vivekvjyn/RISE
caveats:
  - Most ragas have one or two recordings, too few to cross-validate. Use it as a test set.
  - 29 recordings are also in cmd and cmd_histograms. When training on those, leave them out with dataset.exclude_cmd.
  - Two items are ragamalikas, with no single raga, and are skipped.
  - Ragas and artists are spelt as people typed them. The loader merges the spellings.
  - Some tonics look a fifth or an octave off; `raga-bench data check cmr` names them. The loader keeps the publisher's.
sources:
  vivekvjyn: https://raw.githubusercontent.com/vivekvjyn/RISE/d3d3cb8f9981db173dc6e51e69b8517ef228ff53/data/
  monishaprojects: https://raw.githubusercontent.com/monishaprojects/Carnatic-music-prediction-using-Thaalam/f08b9dd4e49375099ddebe09901859d23d62ad48/
