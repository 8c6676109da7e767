# Publishes the book on GitHub Pages. A proof that does not check fails the build, and the old site stays.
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
    steps:
      - uses: actions/checkout@v5
      - name: Install mdbook-beluga
        run: cargo install --locked --path .
      - name: Check and build the book
        run: mdbook-beluga build book --dest-dir "$RUNNER_TEMP/site"
      # With several back ends, mdBook gives each a folder of its own.
      - name: Find the pages
        id: pages
        run: |
          folder="$RUNNER_TEMP/site"
          [ -f "$folder/index.html" ] || folder="$folder/html"
          [ -f "$folder/index.html" ] || { echo "the book has no html back end" >&2; exit 1; }
          echo "folder=$folder" >> "$GITHUB_OUTPUT"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ steps.pages.outputs.folder }}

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
        uses: actions/deploy-pages@v5
