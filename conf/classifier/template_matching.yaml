_target_: raga_bench.classifiers.template_matching.TemplateMatching
templates: both  # the paper's lists, completed from the catalogue; or paper, catalogue, mined
n_mined: 100
weighted: false  # the paper's first proposal: prefer a raga's popular templates
edits_per_nat: 0.25
search: one_by_one  # or all_at_once, its second proposal
ignore_octaves: false  # true is not in the paper
