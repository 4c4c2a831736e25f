// Programs that the tests write in WebAssembly's text format.
import { execFileSync } from 'node:child_process'
import { file, local, wasm } from '../../jobs/support/files.mjs'

const SCRIPT = 'import sys, wasmtime; sys.stdout.buffer.write(wasmtime.wat2wasm(sys.stdin.read()))'

/** The path of a new file with the binary form. */
export const assemble = (text) => file('program.wasm', execFileSync(process.env.ASSEMBLER_PYTHON, ['-c', SCRIPT], { input: text, maxBuffer: 1 << 26 }))

/** A job that runs the program at `path`. `params` go into its engine's, and the rest is as for `wasm`. */
export function jobOf(path, params = {}, more = {}) {
  const job = wasm([], { module: local(path, '/program.wasm'), ...more })
  Object.assign(job.Tasks[0].Engine.Params, params)
  return job
}

/** A module whose entry function returns this status. */
export const returning = (status, type = 'i32') => assemble(`(module (func (export "_start") (result ${type}) (${type}.const ${status})))`)
