# snakemake --profile profiles/generic
# For a scheduler without a plugin: adapt the three scripts beside this file.
executor: cluster-generic
default-resources:
  # Fill in these two. Left empty, jobs go to your default account and partition.
  account: "''"
  partition: "''"
  disk_mb: 1000 # Snakemake's own formula for this makes a large sweep slow to plan
  mem_mb: 4000
  runtime: 60
  exclusive: 0
cluster-generic-submit-cmd: >-
  profiles/generic/submit '{resources.account}' '{resources.partition}'
  {threads} {resources.mem_mb} {resources.runtime} {resources.exclusive}
cluster-generic-status-cmd: profiles/generic/status
cluster-generic-cancel-cmd: profiles/generic/cancel
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
rerun-incomplete: true
