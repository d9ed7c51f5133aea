# For conda and Binder. A test keeps it in step with pyproject.toml.
name: kt-suite
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - matplotlib>=3.10
  - numpy>=2.2
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.7
  - pillow>=10
  - pyyaml>=6
  - scipy>=1.16
  - tqdm>=4.66
  - jupyterlab>=4
  - pyvista>=0.46
  - nbval>=0.11
  - pytest>=8
  - pytest-xdist>=3.5
  - hatchling>=1.27
  - pip
  - pip:
      - -e .
