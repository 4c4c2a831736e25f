// The release's settings. The `docs` suite holds the manual's table to the names and the defaults in the code.
import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { rows } from '../docs/manual.mjs'
import { Client, person } from '../jobs/support/api.mjs'
import { json, start, until } from '../jobs/support/command.mjs'
import { container, folder, jobFile } from '../jobs/support/files.mjs'
import { mock } from '../jobs/support/mocks.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { changesOfEach, recorded } from './support/release.mjs'

/** Too long for a name, and no number, URL, list or file. */
const BAD_VALUE = `[${'?'.repeat(200)}`
/** A number with its unit, a switch or a literal. Other defaults are descriptions, which may be reworded. */
const EXACT_DEFAULT = /^(\d[\d,]*( [kMG]i?B)?|on|off|`[^`]+`)(?=$|;)/

const settingRows = rows('docs/settings.md', 'Settings').filter(([name]) => name.startsWith('`'))
const documented = Object.fromEntries(settingRows.map(([name, , fallback]) => [name.replaceAll('`', ''), EXACT_DEFAULT.exec(fallback)?.[0]]))

/** Whether `serve` refuses to start with a bad value, and names the setting. */
async function isChecked(name) {
  const env = { DIVEBELL_ENGINES: 'wasm', [name]: BAD_VALUE }
  const serving = start(['serve', '--listen', '127.0.0.1:0', '--data-dir', folder()], { env, cwd: folder() })
  await until(`serve to start or end with a bad ${name}`, () => serving.code !== undefined || /is listening/.test(serving.stderr), 10)
  const { code, stderr } = await serving.end()
  return code === 1 && stderr.includes(`${name}: `)
}

const released = await recorded('settings', async () => {
  const settings = {}
  for (const [name, fallback] of Object.entries(documented)) {
    // These make `serve` turn to AWS, which this suite does not provide.
    const namesService = /^DIVEBELL_(TABLE|BUCKET|QUEUE_URL_PREFIX|SECRET_ID)$/.test(name)
    settings[name] = { default: fallback, checked: !namesService && (await isChecked(name)) }
  }
  return settings
})

test('the manual has every released setting, with its default', () => {
  const compare = (was, fallback) => (was.default && was.default !== fallback ? [`the default was ${was.default}`] : [])
  assert.deepEqual(changesOfEach(released, documented, compare), [])
})

test('a bad value is still refused by name', async () => {
  const unchecked = []
  for (const name of Object.keys(released).filter((one) => released[one].checked)) {
    if (!(await isChecked(name))) unchecked.push(name)
  }
  assert.deepEqual(unchecked, [])
  assert.equal(await isChecked('DIVEBELL_NO_SUCH_SETTING'), false)
})

/** It names no sizes, and no worker will take it. */
const UNPLACEABLE = container('true', { image: 'absent:1', task: { Resources: {} }, Constraints: [{ Key: 'absent', Operator: 'exists' }] })

/** The worker and a job, as a provider shows them. */
async function observe(provider) {
  const [node] = await json(['node', 'list'], provider.user.cli)
  return { node, job: await json(['run', jobFile(UNPLACEABLE), '--detach'], provider.user.cli) }
}

test('with no settings, a worker and a job get the released defaults', async () => {
  const provider = await serve()
  const { node, job } = await observe(provider)
  assert.equal(node.id, 'local')
  assert.deepEqual(node.pools, ['default'])
  assert.deepEqual(node.engines, ['docker', 'wasm'])
  assert.equal(node.capacity.gpus, 0)
  assert.equal(job.environment, 'default')
  assert.equal(job.namespace, 'default')
  assert.equal(job.count, 1)
  assert.equal(job.resources.millicores, 500)
  assert.equal(job.resources.memoryBytes, 512_000_000)
  assert.equal(job.timeouts.queueSeconds, 86_400)
  assert.equal(job.timeouts.executionSeconds, 86_400)

  const stranger = new Client(provider, person())
  const submission = await stranger.send('POST', '/api/v1/jobs', { job: UNPLACEABLE })
  assert.equal(submission.status, 403)
})

test('values in their released forms are taken, and mean what they meant', async () => {
  const url = await mock((request, response) => response.writeHead(404).end())
  const { address, wallet } = person()
  const workDir = join(folder(), 'work')
  const provider = await serve({
    ALLOW_NON_PUBLIC_IP: 'yes',
    AQUARIUS_URL: url,
    ARWEAVE_GATEWAY: url,
    AUTHORIZED_DECRYPTERS: JSON.stringify([address]),
    DIVEBELL_ALLOWED_BUCKETS: 'lake/open,results:rw',
    DIVEBELL_ALLOWED_ENV: 'REGION,APP_*',
    DIVEBELL_ALLOWED_NETWORKS: '10.1.0.0/16',
    DIVEBELL_ALLOWED_REGISTRIES: 'images.test/team',
    DIVEBELL_BRIDGE_REQUESTERS: '*',
    DIVEBELL_CONFIRMATIONS: '{"1": "2"}',
    DIVEBELL_CPU: '1500m',
    DIVEBELL_DEFAULT_JOB_DISK: '1GB',
    DIVEBELL_DISK: '5GB',
    DIVEBELL_DRAIN_SECONDS: '0',
    DIVEBELL_EMPTY_TRUST_LISTS_ALLOW_ALL: 'off',
    DIVEBELL_ENGINES: 'wasm',
    DIVEBELL_ENVIRONMENTS: JSON.stringify([
      { id: 'small', desc: 'Small', pool: 'cpu', priceMin: 0.5, cpuNumber: 2, cpuType: 'any', ramGB: 2, diskGB: 3, maxJobs: 4 },
      { id: 'gpu', pool: 'gpu', gpuNumber: 1, gpuType: 'any', maxJobDuration: 60, storageExpiry: 24, allowNetwork: true, free: {} }
    ]),
    DIVEBELL_FOLLOW_SECONDS: '30',
    DIVEBELL_GPUS: '2',
    DIVEBELL_IPFS_API: url,
    DIVEBELL_JOB_DNS: '10.1.0.2',
    DIVEBELL_JOB_NETWORKS: '10.1.0.0/16',
    DIVEBELL_JOB_QUOTA: '5',
    DIVEBELL_LABELS: 'zone=north',
    DIVEBELL_LEASE_SECONDS: '120',
    DIVEBELL_LOG_FORMAT: 'json',
    DIVEBELL_MAX_ATTEMPTS: '1',
    DIVEBELL_MAX_LOG_SIZE: '1MiB',
    DIVEBELL_MAX_RESPONSE_SIZE: '200MB',
    DIVEBELL_MAX_RUN_SECONDS: '7200',
    DIVEBELL_MEMORY: '2GiB',
    DIVEBELL_NODE_ID: 'first',
    DIVEBELL_OUTPUT_POLICY: '{"maxBytes": "1MB", "maxFiles": 3, "fileTypes": ["csv"], "logs": "withhold", "copyCheck": true, "budget": {"jobs": 20}}',
    DIVEBELL_PHASE_TIMEOUT_SECONDS: '600',
    DIVEBELL_PUBLISH_URL: url,
    DIVEBELL_QUEUE_TIMEOUT_SECONDS: '3600',
    DIVEBELL_REGISTRY_LOGINS: '{"images.test": {"username": "name", "password": "word"}}',
    DIVEBELL_RELAY_URL: url,
    DIVEBELL_REPRICE_SECONDS: '30',
    DIVEBELL_START_BLOCK: '100',
    DIVEBELL_SUBMITTERS: '*',
    DIVEBELL_UNBOUND_ASSETS: '*',
    DIVEBELL_UNSIGNED_VAULTS: '0',
    DIVEBELL_VAULTS_PER_ACCOUNT: '2',
    DIVEBELL_VAULT_OWNERS: address,
    DIVEBELL_VAULT_QUOTA: '1GB',
    DIVEBELL_WORK_DIR: workDir,
    IPFS_GATEWAY: url,
    LOG_LEVEL: 'debug',
    MAX_CHECKSUM_LENGTH: '1000000',
    PROVIDER_PRIVATE_KEY: wallet.privateKey,
    RBAC_SERVER_URL: url,
    REQUEST_RETRIES: '3',
    REQUEST_TIMEOUT: '30',
    USE_HTTP_PROOF: url
  })
  const { node, job } = await observe(provider)
  assert.equal(provider.address, address)
  assert.match(provider.process.stderr, /^\{.*"level":"INFO"/m)
  assert.ok(existsSync(workDir))
  assert.equal(node.id, 'first')
  assert.deepEqual(node.pools, ['cpu', 'gpu'])
  assert.deepEqual(node.engines, ['wasm'])
  assert.equal(node.labels.zone, 'north')
  assert.equal(node.capacity.millicores, 1500)
  assert.equal(node.capacity.memoryBytes, 2 * 2 ** 30)
  assert.equal(node.capacity.diskBytes, 5e9)
  assert.equal(node.capacity.gpus, 2)
  assert.equal(job.environment, 'small')
  assert.equal(job.timeouts.queueSeconds, 3600)
  assert.equal(job.timeouts.executionSeconds, 7200)
})
