# Seeded performances generated from the catalogue. Its scores reproduce no paper.
_target_: raga_bench.corpora.synthetic.load
# The first six are three pairs that each share a scale.
ragas: [Bhupali, Deshkar, Bageshri, Bhimpalasi, Kambhoji, Sahana, Yaman, Saveri]
n_artists: 5
recordings_per_artist: 2  # of each raga
duration_s: 180
seed: 0  # of the corpus; the run's own seed does not change it
ornament: 1.0  # scales glides and gamakas
noise: 1.0  # scales the simulated pitch tracker's errors
audio: null  # voice or harmonium: sound files instead of pitch tracks
drone_db: -12  # the drone against the melody in those files; null for none
