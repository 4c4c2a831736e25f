// The engine shuts down under a running program, and comes back.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { existsSync, readFileSync, readdirSync } from 'node:fs'
import { test } from 'node:test'
import { divebell, until } from '../jobs/support/command.mjs'
import { Consumer, assertCompleted, open } from '../sandbox/support/consumer.mjs'
import { docker } from '../sandbox/support/images.mjs'
import { job } from './support.mjs'

test('a program that its engine ends has not finished, and what the outage left is removed', async () => {
  const provider = await open()
  const consumer = new Consumer(provider)
  const id = await consumer.submit(job('trap "exit 0" TERM; touch /outputs/started; sleep 600 & wait'))
  const workspaces = () => readdirSync(`${provider.workDir}/slot-0`)
  await until('it to run', () => workspaces().some((name) => existsSync(`${provider.workDir}/slot-0/${name}/writable/0/started`)))
  const [first] = workspaces()
  const container = (await docker('ps', '--quiet', '--filter', `name=${first}`)).trim()

  const pid = Number(readFileSync(`${process.env.WORK}/docker.pid`, 'utf8'))
  const [program, ...args] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').filter(Boolean)
  process.kill(pid, 'SIGTERM')
  await until('the engine to end', () => !existsSync(`/proc/${pid}/exe`))
  await until('the attempt to end', async () => (await consumer.get(`/api/v1/jobs/${id}`)).state !== 'running')
  assert.notEqual((await consumer.get(`/api/v1/jobs/${id}`)).state, 'completed')
  await divebell(['job', 'stop', id], consumer.cli)

  // It ends with the suite's namespaces.
  spawn(program, args, { stdio: 'ignore', detached: true }).unref()
  await until('the workspace to go', () => workspaces().length === 0)
  assert.equal(await docker('ps', '--all', '--quiet', '--filter', `id=${container}`), '')
  assertCompleted(await consumer.run(job('true')))
})
