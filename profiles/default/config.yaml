# Snakemake reads this profile by itself.

# A killed run resumes, and one failed job does not lose the others.
rerun-incomplete: true
# A killed run would leave its lock behind. Results are written atomically, so they need none.
nolock: true
keep-going: true
show-failed-logs: true
# A result's name is a digest of all that decides it. The other triggers would only throw away
# hours of solving after an edit to a rule.
rerun-triggers: [mtime, params]
# The default scheduler solves an integer program each time that a job ends.
scheduler: greedy
