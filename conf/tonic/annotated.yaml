mode: annotated
train: annotated  # the tonic of training items: annotated or estimated
missing: auto  # without an annotation: skip, estimate, or auto (estimate if none has one)
precision_cents: 50  # a tonic this close counts as right
raga_known: false  # score only the search for the tonic; needs tonic=unknown
