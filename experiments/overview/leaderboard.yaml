note: >-
  Every experiment with its default settings, in percent. A method keeps its paper's tonic mode and
  segments, so an item may be a whole recording or a part of one. Rows are ranked by accuracy per
  recording, in which a long recording counts no more than a short one. The last two columns are a paired
  test against the first row, over recordings. fusion is this project's own method; it was designed
  on cmd_histograms, makam and melakarta8, so its figures there are somewhat optimistic.
corpora:
  - title: melakarta8, by work
    dataset: melakarta8 only_with_tonic=true dataset.works=merged
    run: evaluation=grouped evaluation.n_folds=10
    note: 8 Carnatic ragas, in 10 folds that keep each work whole, titles spelt alike counting as one. The publisher found the tonics with each raga's own template, so methods that are given them have an advantage.
  - title: cmd_histograms
    dataset: cmd_histograms
    run: evaluation=kfold evaluation.n_folds=12
    note: 40 Carnatic ragas, in 12 folds. Artists and works are not known, and so are on both sides.
  - title: cmd_histograms to cmr
    dataset: cmd_histograms
    run: evaluation=cross_corpus evaluation.test=cmr test_segments.length_s=null test_segments.hop_s=null
    note: Trained on histograms, and tested on the whole concert recordings in those ragas. Some of them are also in CMD, and are not removed here. The pitch of cmr moves in steps of 20 cents, which hurts unsmoothed fine histograms.
  - title: makam
    dataset: makam
    run: evaluation=published
    note: 20 Turkish makams on the published folds. The catalogue has no makams, so scales and phrases are learnt.
    skip:
      dutta_lcss: &slow to save time, as they compare every pair of recordings
      gulati_phrase_vsm: *slow
  - title: varnam, by artist
    dataset: varnam
    run: evaluation=grouped
    note: 7 Carnatic ragas with one composition each, so recognising the composition is enough. Its pitch moves in steps of 20 cents, which hurts unsmoothed fine histograms such as chordia_kpd_nnb's.
not_run:
  - bridges has 11 Hindustani recordings, at most two per raga, and no other small corpus has its ragas to train on. The manual's page on identify scores it with the catalogue model.
  - cmd, hmd and Saraga are downloaded only on request. Add dataset=cmd to the command for a leaderboard on one of them.
