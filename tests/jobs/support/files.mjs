// Scratch folders, and job files.
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative } from 'node:path'

export const PROBE = process.env.PROBE
export const BUSYBOX = `${process.env.ALGO_IMAGE}:${process.env.ALGO_TAG}`

/** A new folder with these files in it, by their paths. */
export function folder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'test-'))
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), bytes)
  }
  return root
}

export const file = (name, bytes) => join(folder({ [name]: bytes }), name)

/** A folder that is absent, or goes meanwhile, has none. */
export function filesIn(root) {
  const below = (entry) => (entry.isDirectory() ? filesIn(join(root, entry.name)) : entry.isFile() ? [join(root, entry.name)] : [])
  try {
    return readdirSync(root, { withFileTypes: true }).flatMap(below)
  } catch (error) {
    if (error.code === 'ENOENT') return []
    throw error
  }
}

/** The inverse of `folder`. `null` gives bytes in place of text. */
export const tree = (root, encoding = 'utf8') =>
  Object.fromEntries(filesIn(root).map((path) => [relative(root, path), readFileSync(path, encoding)]))

export const input = (Type, Params, Target) => ({ Source: { Type, Params }, Target })
export const local = (SourcePath, target, more) => input('local', { SourcePath, ...more }, target)
export const inline = (bytes, target) =>
  input('inline', { URL: `data:;base64,${Buffer.from(bytes).toString('base64')}` }, target)

function job(Engine, { inputs = [], task, ...top }) {
  const usual = { ResultPaths: [{ Name: 'outputs', Path: '/outputs' }], Resources: { CPU: '100m', Memory: '64MB' } }
  return { Type: 'batch', ...top, Tasks: [{ Name: 'main', Engine, InputSources: inputs, ...usual, ...task }] }
}

/** A job that runs probe.c with these steps. `module` is its input; `task` and the rest go into the job as they are. */
export function wasm(steps, { inputs = [], module = local(PROBE, '/probe.wasm'), ...more } = {}) {
  const Parameters = typeof steps === 'string' ? steps.split(' ').filter(Boolean) : steps
  return job({ Type: 'wasm', Params: { EntryModule: module.Target, Parameters } }, { inputs: [module, ...inputs], ...more })
}

export const container = (script, { image = BUSYBOX, ...more } = {}) =>
  job({ Type: 'docker', Params: { Image: image, Entrypoint: ['sh', '-c', script] } }, more)

export const jobFile = (job) => file('job.json', JSON.stringify(job))
export const batchFile = (jobs) => file('jobs.jsonl', jobs.map((job) => `${JSON.stringify(job)}\n`).join(''))

/** Where providers in these tests let jobs read and write. */
export const SHARED = folder()

/** Holds a job at its `step` until `open` is called. */
export function gate() {
  const path = mkdtempSync(join(SHARED, 'gate-'))
  chmodSync(path, 0o755)
  return { input: local(path, '/gate'), step: 'await /gate/open', open: () => writeFileSync(join(path, 'open'), '') }
}

export const range = (count) => [...Array(count).keys()]
