# One SLURM task per job. Needs the `submitit` extra.
defaults:
  - submitit_slurm

timeout_min: 120
cpus_per_task: 1
mem_gb: 4
array_parallelism: 64
