# snakemake --profile profiles/slurm
executor: slurm
default-resources:
  # Fill in these two. Without them, jobs go to your default account and partition.
  # slurm_account: my-account
  # slurm_partition: my-partition
  disk_mb: 1000 # Snakemake's own formula for this makes a large sweep slow to plan
  mem_mb: 4000
  runtime: 60
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
rerun-incomplete: true
