# Under --sdm conda, the workflow adds the pins of requirements.txt and the package itself.
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
