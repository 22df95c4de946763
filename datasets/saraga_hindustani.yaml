format: 1
summary: 108 Hindustani concert recordings with audio and sections (Saraga 1.5); large
licence: CC BY-NC-SA 4.0
credit: Recordings, pitch tracks, tonics, sections and labels are by the CompMusic project.
citation: Saraga 1.5, https://zenodo.org/record/4301737
caveats:
  - The loader has been tested against the archive's layout (sample metadata and files cut to a few lines), not its contents. The URL and checksum are those of mirdata 1.0.0, and have not been tried.
  - There are reportedly 61 ragas, so most have too few recordings to cross-validate.
  - Recordings with no raga or with several are skipped, and named.
  - The recordings of bridges come from this collection.
archive:
  path: saraga1.5_hindustani.zip
  url: https://zenodo.org/record/4301737/files/saraga1.5_hindustani.zip?download=1
  checksum: md5:ea9ed2885ea37a1b10e42f60cf299702
archive_folder: saraga1.5_hindustani
mirdata: saraga_hindustani
