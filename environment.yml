# micromamba create -f environment.yml && micromamba activate crewroute
name: crewroute
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11,<3.14
  - babel>=2.16
  - beautifulsoup4>=4.13
  - click>=8.2
  - filelock>=3.16
  - gpxpy>=1.6
  - highspy>=1.15
  - httpx>=0.28
  - jinja2>=3.1
  - matplotlib-base>=3.10
  - numba>=0.68,<0.69
  - numpy>=2.0.1
  - openpyxl>=3.1,<3.2
  - pandas>=3.0
  - platformdirs>=4.0
  - pydantic>=2.9
  - pyomo>=6.10
  - python-calamine>=0.11
  - pyyaml>=6
  - rapidfuzz>=3.0
  - ruamel.yaml>=0.18
  - rich>=14.0
  - tabulate>=0.10
  - xlrd>=2.0
  - pip
  - pip:
      # The package itself, with Snakemake, which conda-forge lacks.
      - --editable .[workflow]
      # For examples/pyvrp_search.py.
      - pyvrp==0.14.1
