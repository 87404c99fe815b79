# micromamba create -f environment.yml && micromamba activate crewroute
name: crewroute
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
  # The very versions that `make` installs, and the package itself.
  - pip:
      - --requirement requirements.txt
      - --editable .
