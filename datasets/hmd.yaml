format: 1
summary: 300 Hindustani pitch tracks in 30 ragas (CompMusic), the field's benchmark; large
licence: CC BY 4.0
credit: Pitch tracks, tonics, segments and labels are by the CompMusic project.
citation: Indian Art Music Raga Recognition Dataset (features), https://zenodo.org/record/7278506
caveats:
  - The loader has been tested against the archive's layout (its real index and file names, with generated contours), not its contents. The URL and checksum are those of mirdata 1.0.0, and have not been tried.
  - 124 of the 300 recordings share artist and raga with another, and 86 share release and raga. Leave-one-out keeps neither apart, so report a grouped split beside it.
  - The work is the title within its raga, as the file name spells it.
  - The archive has no audio, which the publisher gives on request (https://zenodo.org/record/7278511).
  - cmd and hmd are one archive, and fetching either unpacks both.
archive:
  path: Indian Art Music Raga Recognition Dataset (features).zip
  url: https://zenodo.org/record/7278506/files/Indian%20Art%20Music%20Raga%20Recognition%20Dataset%20%28features%29.zip?download=1
  checksum: md5:5dfc26dd1c2652ab75a62faec7f45f08
archive_folder: RagaDataset/Hindustani
mirdata: compmusic_raga
