Name: summary
Type: batch
Tasks:
  - Name: summarise
    Engine:
      Type: wasm
      Params:
        EntryModule: /summary.wasm
        Parameters: [/inputs/table.csv, /outputs/summary.json]
    InputSources:
      - Source: {Type: local, Params: {SourcePath: summary.wasm}}
        Target: /summary.wasm
      - Source: {Type: local, Params: {SourcePath: made-up-plants.csv}}
        Target: /inputs/table.csv
    ResultPaths:
      - Name: outputs
        Path: /outputs
