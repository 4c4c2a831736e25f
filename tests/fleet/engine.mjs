// A Docker engine of a test's own, which it may stop and start again.
import { join } from 'node:path'
import { divebell, start, tool, until } from '../jobs/support/command.mjs'
import { file, folder } from '../jobs/support/files.mjs'

/** It has no bridge, since the suite's engine has that. It is not started yet. */
export function ownEngine(dataRoot = folder()) {
  const home = folder()
  const host = `unix://${home}/docker.sock`
  const settings = {
    'deprecated-key-path': join(home, 'key.json'),
    'data-root': dataRoot,
    'exec-root': join(home, 'x'),
    pidfile: join(home, 'pid'),
    hosts: [host],
    bridge: 'none',
    iptables: false,
    'log-level': 'warn',
    'shutdown-timeout': 1
  }
  const args = ['--config-file', file('docker.json', JSON.stringify(settings))]
  const answers = async () => (await divebell(['--host', host, 'version'], { program: '/usr/bin/docker' })).code === 0
  let running
  return {
    env: { DOCKER_HOST: host },
    async start() {
      running = start(args, { program: 'dockerd' })
      await until('the engine', answers, 500)
    },
    stop: () => running?.end('SIGTERM'),
    containers: async () => (await tool('/usr/bin/docker', ['--host', host, 'ps', '--all', '--quiet'])).split('\n').filter(Boolean)
  }
}
