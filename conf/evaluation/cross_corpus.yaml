# Name the test set with evaluation.test=NAME, and set its options as evaluation.test.KEY.
_target_: raga_bench.evaluation.splitters.CrossCorpus
shared: drop  # or keep: test recordings that are also in the training corpus
