// Made-up images, and the ways to run a job, on whichever engine the suite has started.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { chmodSync, chownSync, cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { createServer, request as forward } from 'node:http'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { divebell, tool } from '../jobs/support/command.mjs'
import { container, folder, jobFile, tree } from '../jobs/support/files.mjs'
import { docker } from '../sandbox/support/images.mjs'

/** Who runs the command, if that is not root. */
export const USER = process.env.ENGINE_UID && Number(process.env.ENGINE_UID)
export const HAS_LIMITS = process.env.ENGINE_LIMITS !== 'none'
export const IS_PODMAN = process.env.DOCKER_HOST.includes('podman')
export const SOCKET = process.env.DOCKER_HOST.replace('unix://', '')

const ACCOUNTS = {
  'etc/passwd': 'root:x:0:0::/root:/bin/sh\napp:x:1000:1000::/home/app:/bin/sh\n',
  'etc/group': 'root:x:0:\napp:x:1000:\nstaff:x:50:app\n'
}

/** Busybox with these files. `setUp` is a script that runs in its folder, and `instructions` are a Dockerfile's. */
export async function build(name, { files, setUp = '', instructions = [] } = {}) {
  const root = folder()
  cpSync(`${process.env.WORK}/busybox`, root, { recursive: true, verbatimSymlinks: true })
  for (const [path, text] of Object.entries({ ...ACCOUNTS, ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }
  const reference = name.includes('/') ? name : `localhost/${name}:1`
  const changes = instructions.flatMap((instruction) => ['--change', instruction])
  const script = `chmod 755 .; chmod 1777 tmp; ${setUp}\ntar --create . | /usr/bin/docker import "$@"`
  await tool('sh', ['-ec', script, 'sh', ...changes, '-', reference], { cwd: root, env: { DOCKER_CONFIG: process.env.DOCKER_CONFIG } })
  return reference
}

/** The command, as the suite's user, with a home of its own. */
export async function command(args, env) {
  const home = folder()
  const own = { HOME: home, DIVEBELL_CACHE_DIR: join(process.env.WORK, 'tmp/cache'), XDG_CONFIG_HOME: home, DIVEBELL_WORK_DIR: join(home, 'work') }
  if (USER) chownSync(home, USER, USER)
  const asUser = USER && { uid: USER, gid: USER, program: join(process.env.WORK, 'divebell') }
  return { ...(await divebell(args, { cwd: home, env: { ...own, ...env }, ...asUser })), home }
}

/** A job with a whole core, so that it does not wait for its share. */
export const job = (script, { resources, task, ...more } = {}) =>
  container(script, { ...more, task: { Resources: { CPU: '1', Memory: '64MB', ...resources }, ...task } })

/** Runs a job embedded, or at `env.DIVEBELL_ENDPOINT`, and checks that nothing of it stays. */
export async function run(spec, env) {
  const path = jobFile(spec)
  chmodSync(dirname(path), 0o755)
  const ran = await command(['--json', 'run', path, '--out', 'out'], env)
  assert.notEqual(ran.stdout, '', ran.stderr)
  const { id, reason } = JSON.parse(ran.stdout).job
  if (!env?.DIVEBELL_ENDPOINT) assert.deepEqual(readdirSync(join(ran.home, 'work/slot-0')), [], reason + ran.stderr)
  assert.equal(await docker('ps', '--all', '--quiet', '--filter', `name=${id}`), '')
  const files = tree(join(ran.home, 'out'))
  return { code: ran.code, reason, files, all: `${reason}\n${files.stdout}\n${files.stderr}` }
}

export function assertPrints(ran, stdout) {
  assert.deepEqual([ran.code, ran.files.stdout], [0, stdout], ran.all)
}

/**
 * A socket in front of the suite's engine, as a `DOCKER_HOST`. `answer(request, response)` returns true if it has
 * answered. `rewrite` has a function for the JSON of each path's ending.
 */
export async function engineWith({ answer = () => false, rewrite = {} }) {
  const server = createServer(async (request, response) => {
    request.body = await buffer(request)
    if (answer(request, response)) return
    const change = Object.entries(rewrite).find(([ending]) => new RegExp(`${ending}(\\?|$)`).test(request.url))?.[1]
    const passed = forward({ socketPath: SOCKET, path: request.url, method: request.method, headers: request.headers }, async (reply) => {
      if (change && reply.statusCode < 300) return response.writeHead(reply.statusCode).end(JSON.stringify(change(JSON.parse(await buffer(reply)))))
      response.writeHead(reply.statusCode, reply.headers).flushHeaders()
      reply.on('error', () => response.destroy()).pipe(response)
    })
    response.on('close', () => passed.destroy())
    passed.on('error', () => response.destroy()).end(request.body)
  })
  server.on('upgrade', ({ url, method, headers }, client) => {
    const passed = forward({ socketPath: SOCKET, path: url, method, headers })
    passed.on('upgrade', (_, engine, head) => {
      client.write('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n')
      client.write(head)
      engine.on('error', () => client.destroy()).pipe(client.on('error', () => engine.destroy()))
      client.resume()
    })
    passed.end()
  })
  const path = join(folder(), 'engine.sock')
  await once(server.listen(path).unref(), 'listening')
  return `unix://${path}`
}
