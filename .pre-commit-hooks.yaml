- id: ciflyc-stale
  name: ciflyc modules are up to date
  description: Fails with a diff if a generated module does not match its table.
  language: python
  # `args` holds the tables and the options of your own `ciflyc compile` command.
  entry: ciflyc compile --check
  # An edited or deleted module, or a new `rev`, makes output stale although no table has changed.
  always_run: true
  pass_filenames: false
