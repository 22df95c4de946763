format: 1
summary: 249 Carnatic concert recordings with audio and sections (Saraga 1.5); large
licence: CC BY-NC-SA 4.0
credit: Recordings, pitch tracks, tonics, sections and labels are by the CompMusic project.
citation: Saraga 1.5, https://zenodo.org/record/4301737
caveats:
  - The loader has been tested against the archive's layout (sample metadata and files cut to a few lines), not its contents. The URL and checksum are those of mirdata 1.0.0, and have not been tried.
  - There are reportedly 96 ragas, so most have too few recordings to cross-validate.
  - Recordings with no raga or with several are skipped, and named.
  - 197 of the 249 have a pitch track and a tonic, and 119 have marked sections. Those with no pitch track are skipped, unless dataset.track_missing=true.
archive:
  path: saraga1.5_carnatic.zip
  url: https://zenodo.org/record/4301737/files/saraga1.5_carnatic.zip?download=1
  checksum: md5:e4fcd380b4f6d025964cd16aee00273d
archive_folder: saraga1.5_carnatic
mirdata: saraga_carnatic
