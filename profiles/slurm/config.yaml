# snakemake --profile profiles/slurm. The keys of profiles/default apply too.

executor: slurm
# At most this many jobs are in the queue at once.
jobs: 100
# Instances, instant jobs and the report stay on the machine that submits.
local-cores: 2
# Slurm gives each job its own cores, so those of this machine limit nothing.
resources:
  machine_cores: 100000
# A job that runs out of time or memory comes back and asks for more.
retries: 2
# A shared file system may show a new file late.
latency-wait: 60

# Name your cluster's account and partition here, if it needs them.
# default-resources:
#   slurm_account: my-project
#   slurm_partition: batch
