"""What a table may not exceed. docs/language.md lists these."""

MAX_BYTES = 1_000_000
MAX_STATES = 256
MAX_SETS = 1024
MAX_DEPTH = 50
# Every transition gets its own copy of a rule's expression, so a short table can be a long module.
MAX_CODE = 100_000
# Errors, or warnings, in one report. A file with more is probably not a table.
MAX_DIAGNOSTICS = 200
