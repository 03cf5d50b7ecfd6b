version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    errcheck:
      # These return the diagnostic that they were given or have recorded, for chaining.
      exclude-functions:
        - (*pcflab/pcf/diag.Diagnostic).Hintf
        - (*pcflab/pcf/diag.Diagnostic).Labelf
        - (*pcflab/pcf/diag.Diagnostic).Notef
        - (*pcflab/pcf.resolver).errorf
        - (*pcflab/pcf.checker).claim
    revive:
      rules: [{name: exported, arguments: [disable-stuttering-check]}, {name: package-comments}]
  exclusions:
    rules:
      - {path: (^|/)internal/, linters: [revive], text: ^exported}
    presets: [std-error-handling]
    paths: [node_modules, .venv]
formatters:
  enable: [gofmt]
run:
  allow-parallel-runners: true
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
