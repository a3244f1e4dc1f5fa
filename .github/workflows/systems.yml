# The README's test command, and the bundle, on each system.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: ubuntu-22.04, python: python3, bundle: Hivefront}
          - {system: windows-latest, python: py, bundle: Hivefront}
          - {system: macos-latest, python: python3, bundle: Hivefront.app}
          - {system: macos-15-intel, python: python3, bundle: Hivefront.app}
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Run the tests
        run: ${{ matrix.python }} start.py test
        env:
          PY_PYTHON: "3.12"
      - name: Build the bundle
        if: ${{ !cancelled() }}
        run: |
          python -m pip install uv
          uv run --isolated --no-dev --group bundle packaging/build.py
          dist/Hivefront/hivefront run ZDT1 --seed 1 --output front.csv
          # An artifact keeps neither permissions nor links, but a tar file does.
          tar -czf bundle.tar.gz -C dist ${{ matrix.bundle }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: Hivefront-${{ matrix.system }}
          path: bundle.tar.gz
