_target_: raga_bench.classifiers.raga_automaton.AutomatonClassifier
automata: rules  # or learnt, for every raga
coverage: 0.8  # the share of its training steps that a learnt automaton accepts
slip: 0.2  # the share of steps expected to break the rules
