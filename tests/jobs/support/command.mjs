// Runs the `divebell` command.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { after } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { folder, jobFile, tree } from './files.mjs'

const PATIENCE_MS = 1000 * (process.env.TESTS_WAIT_SECONDS ?? 300)
const home = folder()
const children = new Set()
after(() => children.forEach((child) => child.kill('SIGKILL')))

/** Polls until `look` gives something truthy, and gives that. */
export async function until(what, look, everyMs = 100) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(everyMs)) {
    const found = await look()
    if (found) return found
  }
  assert.fail(`gave up waiting for ${what}`)
}

// The suite's own table, bucket and queues are left out, so that a provider is embedded unless a test says otherwise.
const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('DIVEBELL_')))

/** `stdout` and `stderr` grow as it runs. `ended` gives it back, with its `code`. */
export function start(args, { env, stdin, program = 'divebell', ...options } = {}) {
  const own = { XDG_CONFIG_HOME: home, XDG_CACHE_HOME: join(home, 'cache'), DIVEBELL_WORK_DIR: join(home, 'work') }
  const child = spawn(program, args, { cwd: home, env: { ...inherited, ...own, ...env }, ...options })
  children.add(child)
  child.stdin.end(stdin)
  const running = {
    pid: child.pid,
    stdout: '',
    stderr: '',
    signal: (name) => child.kill(name),
    end: (name = 'SIGKILL') => (child.kill(name), running.ended),
    ended: once(child, 'close').then(([code]) => Object.assign(running, { code })),
    says: (pattern, stream = 'stderr') =>
      until(`${pattern} from ${args[0]}`, () => {
        const found = running[stream].match(pattern)
        assert.ok(found || running.code === undefined, `it ended without saying ${pattern}: ${running.stderr}`)
        return found
      })
  }
  for (const stream of ['stdout', 'stderr']) child[stream].setEncoding('utf8').on('data', (text) => (running[stream] += text))
  return running
}

export const divebell = (args, options) => start(args, { timeout: PATIENCE_MS, killSignal: 'SIGKILL', ...options }).ended

/** Its stdout, once it has succeeded. */
export async function output(args, options) {
  const { code, stdout, stderr } = await divebell(args, options)
  assert.equal(code, 0, `${args.join(' ')}: ${stderr}${stdout.slice(0, 2000)}`)
  return stdout
}

export const json = async (args, options) => JSON.parse(await output(['--json', ...args], options))

/** `divebell run` on a job, or on a job file. `files` are its results, as text. */
export async function run(job, options) {
  const out = folder()
  const ran = await divebell(['run', typeof job === 'string' ? job : jobFile(job), '--out', out], options)
  return { ...ran, out, files: tree(out) }
}

export function assertEnded(ran, code, pattern = /(?:)/) {
  assert.equal(ran.code, code, ran.stderr)
  assert.match(ran.stderr, pattern)
}

export const assertCouldNotRun = (ran, cause) => assertEnded(ran, 125, cause)

/** What a tool other than ours prints. */
export const tool = (program, args, options) => output(args, { program, ...options })
