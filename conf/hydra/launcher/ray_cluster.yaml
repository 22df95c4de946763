# One task per job on a running Ray cluster, at RAY_ADDRESS or on this machine. Needs the `ray` extra.
defaults:
  - ray

ray:
  init:
    address: ${oc.env:RAY_ADDRESS,auto}
  remote:
    num_cpus: 1
