# One task per job on a running Ray cluster, at RAY_ADDRESS or on this machine. Needs the `ray` extra.
defaults:
  - ray

ray:
  init:
    address: ${oc.env:RAY_ADDRESS,auto}
    object_store_memory: null  # the launcher would set it, which a running cluster refuses
  remote:
    num_cpus: 1
