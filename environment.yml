# conda env create -f environment.yml && conda activate pnpcore && pip install --no-deps -e .
name: pnpcore
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - defusedxml==0.7.1
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - netCDF4==1.7.5.1.post1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pint==0.25.3
      - psutil==7.2.2
      - pydantic==2.14.4
      - rich==15.0.0
      - ruamel.yaml==0.19.1
      - scipy==1.17.1
      - snakemake==9.27.1
      - xarray==2026.9.0
