// Ordinary job files, each with the files beside it. A release records them whole, with their digests.
import { container, inline, input, local, wasm } from '../../jobs/support/files.mjs'

export const PRIVATE_VAULT = 'lab.trial'
export const PUBLIC_VAULT = 'lab.reference'
/** The test puts the release's word count there. */
export const MODULE = 'wordcount.wasm'

const image = `images.test/team/analysis@sha256:${'ab'.repeat(32)}`
const module = local(MODULE, '/wordcount.wasm')
const vault = (selection, target = '/inputs') => input('vault', { Vault: PRIVATE_VAULT, ...selection }, target)
const text = (data, target) => input('inline', { URL: `data:,${data}` }, target)
const CODE = { 'code/main.py': 'import lib.table\n', 'code/lib/table.py': 'ROWS = 3\n', 'code/lib/é t.txt': 'a name to escape\n' }
/** A gzipped tar with one file. */
const ARCHIVE = 'H4sIAAAAAAACA8tNzMzTK6hkoCUwAAIzExMwDQTotIGBoSGCDRY3NzI2ZlAwYKADKC0uSSwCWskwMkFBUWZeiYahJhfDKBgFo2AUjIKRBACkmXU0AAgAAA=='

const count = (inputs, more) => wasm('/inputs /outputs', { module, inputs, ...more })
const script = (inputs, more) => container('wc /inputs/*', { image, inputs: [vault(), ...inputs], ...more })
const engine = (Params) => script([], { task: { Engine: { Type: 'docker', Params: { Image: image, ...Params } } } })
const algorithm = (job, files) => ({ 'job.yaml': JSON.stringify(job), ...files })

const YAML = `type: batch
tasks:
  - name: main
    engine:
      type: wasm
      params:
        entryModule: {source: {type: local, params: {sourcePath: ${MODULE}}}}
        parameters: [/inputs, /outputs]
    inputSources:
      - {target: inputs/, source: {type: vault, params: {vault: ${PRIVATE_VAULT}}}}
    resultPaths:
      - {name: outputs, path: /outputs}
`

export const ALGORITHMS = {
  'wasm on a vault': algorithm(count([vault()])),
  'wasm on the latest event, in two partitions': algorithm(count([vault({ Latest: 1, ShareOut: false })], { Count: 2 })),
  'wasm with variables': algorithm(count([vault()], { task: { Env: { MODE: 'quick', UNIT: 'µg "dry"' } } })),
  'wasm with parameters': algorithm(count([vault(), text('{"year":2013}', '/parameters.json')])),
  'wasm with parameters from a file': algorithm(count([local('in.json', '/parameters.json'), vault()]), { 'in.json': '{}' }),
  'wasm with a folder': algorithm(count([vault(), local('code', '/code')]), CODE),
  'wasm with two vaults': algorithm(count([vault({}, '/inputs/trial'), vault({ Vault: PUBLIC_VAULT }, '/inputs/reference')])),
  'wasm in YAML, with its module as an input of the engine': { 'job.yaml': YAML },
  'a container on a vault': algorithm(script([])),
  "a container with its image's own command": algorithm(engine({})),
  'a container with a tag beside its digest': algorithm(engine({ Image: image.replace('@', ':1.2@') })),
  'a container with arguments, variables and a working directory': algorithm(
    engine({ Entrypoint: ['python'], Parameters: ['-c', 'print(1)'], EnvironmentVariables: ['B=2', 'A=1=one'], WorkingDirectory: '/tmp' })
  ),
  'a container with inline files': algorithm(script([text('print(1)', '/main.py'), inline([0, 255, 10], '/app/weights.bin')])),
  'a container with an inline folder': algorithm(script([input('inline', { URL: `data:application/gzip;base64,${ARCHIVE}` }, '/code')])),
  'a container with a file and a folder': algorithm(script([local('run.sh', '/run.sh'), local('code', '/code')]), { ...CODE, 'run.sh': 'true\n' }),
  'a container with parameters': algorithm(script([text('{}', '/parameters.json')])),
  'a container with an object from S3': algorithm(script([input('s3', { Bucket: 'lake', Key: 'models/1.bin', ChecksumSHA256: 'cd'.repeat(32) }, '/model')])),
  'a container with two result paths, sizes and a timeout': algorithm(
    script([], {
      task: {
        ResultPaths: [{ Name: 'tables', Path: '/out/tables' }, { Name: 'plots', Path: '/out/plots' }],
        Resources: { CPU: '1', Memory: '1GB', Disk: '1GB' },
        Timeouts: { ExecutionTimeout: 600 }
      }
    })
  ),
  'a container with no result path': algorithm(script([], { task: { ResultPaths: [] } }))
}
