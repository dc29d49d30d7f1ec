# Publishes the site. In the repository's settings, set the source of Pages to GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      KACZMARZ_SITE_CACHE: ~/site-cache
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: ${{ env.KACZMARZ_SITE_CACHE }}
          key: site-${{ hashFiles('kaczmarz_ui/publishing/*.py') }}
      - run: pip install .
      - name: Build the site, with any lessons in lessons/
        run: |
          shopt -s nullglob
          files=(lessons/*.toml)
          kaczmarz-lab site build/site "${files[@]/#/--lessons=}"
      - uses: actions/upload-pages-artifact@v4
        with:
          path: build/site

  deploy:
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
        uses: actions/deploy-pages@v4
