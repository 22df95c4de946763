format: 1
summary: synthetic performances, generated from the raga catalogue; the default, needs no network
caveats:
  - Nobody sang these. Scores on them show that a method runs and how methods differ, and reproduce no paper.
