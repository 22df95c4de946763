# Sahasrabuddhe & Upadhye 1992: a raga as a finite automaton
format: 1
title: "Sahasrabuddhe & Upadhye 1992"
citation: "H. Sahasrabuddhe and R. Upadhye. On the computational model of raag music of India. Workshop on AI and Music, European Conference on AI, 1992. Known through the survey of Koduri et al. (2011)."
data: none. The automata were used to generate melodies, so there is no published accuracy.
protocol: ours, 10 folds over recordings.
run: experiment=sahasrabuddhe_automaton
datasets: [melakarta8, varnam, synthetic]
tables:
  - id: accuracy
    title: Accuracy as a recogniser
    rows: {from the catalogue's rules: "", learnt: classifier.automata=learnt}
    published: [[null], [null]]
audits:
  - {name: sahasrabuddhe_automaton, protocol: 10 folds over recordings}
