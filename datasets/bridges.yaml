format: 1
summary: 11 Hindustani concert pitch tracks (Saraga, through Musical Bridges); a test set
licence: CC BY-NC 4.0 or CC BY-NC-SA 4.0 (Saraga); AGPL-3.0 (the repository of the pitch tracks)
credit: >-
  Recordings are from Saraga, by the CompMusic project. Pitch tracks, tonics and labels are as
  published by MTG/musical-bridges-hindustani-tools.
citation: https://github.com/MTG/musical-bridges-hindustani-tools
caveats:
  - No raga has more than two recordings, too few to cross-validate. Use it as a test set.
  - The recordings come from Saraga, so do not test on them after training on saraga_hindustani.
  - The tracks are stored in cents above Sa. The loader turns them into Hz with the publisher's tonic.
  - recordingsInfo.json also describes recordings that are not part of this corpus.
sources:
  MTG: https://raw.githubusercontent.com/MTG/musical-bridges-hindustani-tools/f86ee19616731d41db3e39fe168a70ccd6967abf/files/
