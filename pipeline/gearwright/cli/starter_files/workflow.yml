# Regenerates the gears, compares them with the committed folder parts/, and publishes the results.
#
# Once, in your repository:
#   git submodule add <URL of gearwright's repository> tools/gearwright
#   gearwright run gears.yaml --into parts        (and after each design change; commit parts/)
# If gearwright's repository is private, add a secret GEARWRIGHT_TOKEN: a token that can read both repositories.
name: gears
on: [push, pull_request]
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  gears:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          submodules: true
          token: ${{ secrets.GEARWRIGHT_TOKEN || github.token }}
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # Equal bytes need equal versions of the libraries. Install with these constraints at your desk too.
      - name: Install
        run: pip install -c tools/gearwright/constraints.txt ./tools/gearwright
      - name: Calculate, verify and export
        run: gearwright run gears.yaml --into build/gears
      - name: Compare with the committed parts
        if: ${{ !cancelled() }}
        run: gearwright diff parts build/gears --format markdown | tee -a "$GITHUB_STEP_SUMMARY"
      - name: Publish
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: gears
          path: build/gears
