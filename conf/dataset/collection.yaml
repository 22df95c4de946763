# Your own audio or pitch tracks. `raga-bench data check PATH` reports on them.
_target_: raga_bench.corpora.collection.load
path: null  # a manifest (CSV, TSV or xlsx), a folder that holds one, or a folder per raga
tradition: null  # carnatic, hindustani or makam, for recordings that do not state theirs
group_by: auto  # artist or work: what evaluation=grouped keeps on one side
hop_s: null  # seconds between the lines of pitch tracks that have no column of times
min_confidence: 0.5  # where a pitch track has a confidence, frames above this are voiced
encoding: null  # the code page of a manifest that is not Unicode, such as cp1250
sheet: null  # of a workbook; by default the first with the columns path and raga
