# The manual and the reference as one site. docs/reference.md says how to build it.
site_name: ciflyc
site_dir: build/site
strict: true
use_directory_urls: false  # With this, the pages also open straight from the disk.

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The hooks add the README, the reference and the navigation.
hooks:
  - docs/_site/hooks.py
exclude_docs: |
  /_site/*
  !/_site/style.css
watch: [README.md, ciflyc, runtime, generated, tables]

theme:
  name: material
  font: false  # Web fonts would need the network.
  features: [content.code.copy, navigation.sections, navigation.footer, toc.follow]
extra_css:
  - _site/style.css

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # Headings get the anchors that GitHub gives them, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., runtime, generated]
          options:
            docstring_style: null  # The docstrings are plain prose.
            extensions: [dataclasses, docs/_site/griffe_extensions.py]
            preload_modules: [ciflyc_runtime]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            line_length: 80
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
