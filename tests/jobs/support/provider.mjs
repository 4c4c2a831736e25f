// Providers and workers, as processes.
import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { Client, person } from './api.mjs'
import { start, tool } from './command.mjs'
import { PROBE, SHARED, filesIn, folder } from './files.mjs'

// Capacity is named, so that the tests do not depend on the machine's.
const WORKER = { DIVEBELL_CPU: '2', DIVEBELL_MEMORY: '4GB', DIVEBELL_ALLOWED_PATHS: `${PROBE ?? SHARED},${SHARED}:rw` }

/** `divebell serve`. `user` is its operator, and `limits` are options of `prlimit`. */
export async function serve(env = {}, { args = [], limits, dataDir = join(folder(), 'data'), operator = person() } = {}) {
  const workDir = folder()
  const settings = { ...WORKER, DIVEBELL_WORK_DIR: workDir, DIVEBELL_OPERATORS: operator.address, ...env }
  const provider = { dataDir, workDir }
  provider.user = new Client(provider, operator)
  provider.blobsOf = (id) => filesIn(join(dataDir, 'blobs/jobs', id))
  provider.start = async () => {
    const command = ['serve', '--listen', '127.0.0.1:0', '--data-dir', dataDir, ...args]
    provider.process = limits ? start([...limits, 'divebell', ...command], { env: settings, program: 'prlimit' }) : start(command, { env: settings })
    const [, address, url] = await provider.process.says(/provider (\w+) is listening on (\S+?)["\n]/)
    return Object.assign(provider, { address, url })
  }
  return provider.start()
}

/** The settings for a new table, bucket and queues, made from the template. */
export async function stack() {
  const names = await tool('python', [join(import.meta.dirname, 'stack.py'), `s${randomBytes(4).toString('hex')}`])
  const [DIVEBELL_TABLE, DIVEBELL_BUCKET, DIVEBELL_QUEUE_URL_PREFIX] = names.trim().split(' ')
  const PROVIDER_PRIVATE_KEY = `0x${randomBytes(32).toString('hex')}`
  return { DIVEBELL_TABLE, DIVEBELL_BUCKET, DIVEBELL_QUEUE_URL_PREFIX, PROVIDER_PRIVATE_KEY }
}

/** A provider on a stack of its own, with no worker until `worker` is called. `end` kills all of its processes. */
export async function fleet(common = {}) {
  const env = { ...(await stack()), ...common }
  const provider = await serve(env, { args: ['--no-worker'] })
  const workers = []
  const worker = async (id, own) => {
    const settings = { ...WORKER, DIVEBELL_NODE_ID: id, DIVEBELL_WORK_DIR: folder(), ...env, ...own }
    const running = Object.assign(start(['worker'], { env: settings }), { id, workDir: settings.DIVEBELL_WORK_DIR })
    workers.push(running)
    await running.says(/worker registered/)
    return running
  }
  return Object.assign(provider, {
    worker,
    bucket: env.DIVEBELL_BUCKET,
    queue: (name) => env.DIVEBELL_QUEUE_URL_PREFIX + name,
    end: () => Promise.all([provider.process, ...workers].map((running) => running.end()))
  })
}
