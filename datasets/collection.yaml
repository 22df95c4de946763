format: 1
summary: your own recordings, as a manifest or a folder per raga (dataset.path=P)
