# Tests every change, and publishes main. See docs/publishing.md.
name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  build:
    name: Test and build
    runs-on: ubuntu-latest
    # .ci/run installs Debian 12's packages.
    container: python:3.11-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          # The tests run the released notebooks, which they take from the history.
          fetch-depth: 0
      - name: Let the build read the remote, for the Binder buttons
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Test
        run: bash .ci/run
      - name: Offer the tested PDF, and the zip, on the site
        run: |
          python make.py zip
          python make.py book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    name: Deploy to Pages
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
