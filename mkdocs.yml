site_name: seisporo
site_description: Porosity and pore volume, with their ranges, from seismic velocity
theme:
  name: readthedocs
  highlightjs: false
use_directory_urls: false # so that the site also opens from a folder
hooks:
  - scripts/site_pages.py
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            docstring_section_style: list
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Glossary: glossary.md
  - Guides:
      - fwi-cube.md
      - nmo-section.md
      - impedance.md
      - rock-types.md
      - intervals.md
      - volume-range.md
      - fluids.md
      - wells.md
      - calibration.md
      - models.md
      - stress-and-zones.md
      - batch-jobs.md
      - pictures.md
      - export.md
  - Reference:
      - cli.md
      - python.md
      - api.md
      - job-file.md
      - inputs.md
      - store.md
      - methods.md
      - velocity-conditioning.md
      - accuracy.md
      - performance.md
      - limits.md
      - architecture.md
