format: 1
summary: 28 pitch tracks of 7 Carnatic varnams by 6 singers, with timed svaras
licence: CC BY-NC-ND 4.0
credit: >-
  Recordings and annotations are from the CompMusic Carnatic Varnam dataset. Pitch tracks, tonics
  and svara timings are as published by vivekvjyn/RISE.
citation: CompMusic Carnatic Varnam dataset; https://github.com/vivekvjyn/RISE
caveats:
  - Each raga has one composition, so raga and composition are confounded and a plain histogram scores 100%. Its value is the svara annotations, as truth for note transcription.
  - The annotations give the degree of each svara, not its variant, and almost never mark the lower octave.
sources:
  vivekvjyn: https://raw.githubusercontent.com/vivekvjyn/RISE/d3d3cb8f9981db173dc6e51e69b8517ef228ff53/data/
