// A job's network. Every server here is a mock: on this suite's host, in a job, or in a namespace that this file makes.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { chmodSync } from 'node:fs'
import { createServer } from 'node:http'
import { test } from 'node:test'
import { assertRefused } from '../jobs/support/api.mjs'
import { divebell, start, tool, until } from '../jobs/support/command.mjs'
import { BUSYBOX, container, folder, gate } from '../jobs/support/files.mjs'
import { Consumer, assertCompleted, open } from './support/consumer.mjs'
import { docker } from './support/images.mjs'
import { Dataset } from './support/owner.mjs'

const [HOST, MIRROR, PRIVATE] = ['10.77.0.1', '10.77.0.2', '10.77.0.3']
for (const command of [
  'netns add outside',
  'link add near type veth peer name far netns outside',
  `address add ${HOST}/24 dev near`,
  'link set near up',
  ...[MIRROR, PRIVATE].map((address) => `-n outside address add ${address}/24 dev far`),
  '-n outside link set far up'
]) {
  await tool('ip', command.split(' '))
}
const outside = start(['netns', 'exec', 'outside', 'busybox', 'httpd', '-f', '-p', '80', '-h', folder({ 'index.html': 'reached' })], { program: 'ip' })
const onHost = createServer((_, response) => response.setHeader('connection', 'close').end('reached'))
await once(onHost.listen(8080).unref(), 'listening')
await until('the mock outside', async () => (await divebell(['-s', MIRROR], { program: 'curl' })).stdout === 'reached')

const ENVIRONMENTS = JSON.stringify([{ id: 'open', allowNetwork: true }, { id: 'closed' }])
const SETTINGS = { DIVEBELL_ENVIRONMENTS: ENVIRONMENTS, DIVEBELL_JOB_NETWORKS: `${MIRROR}/32`, DIVEBELL_JOB_DNS: MIRROR }
const provider = await open(SETTINGS)
const consumer = new Consumer(provider)
const networked = (script, more) => container(script, { task: { Network: { Type: 'Bridge' } }, ...more })
const calling = (targets) => `for to in ${targets.join(' ')}; do timeout 5 wget -q -O - http://$to 2>/dev/null || printf closed; echo; done`
const answers = async (job) => (await consumer.texts(assertCompleted(await consumer.run(job)).id))[0].trim().split('\n')

test('a job with a network reaches what the operator lists, and neither the host nor a private range', async () => {
  const script = calling([MIRROR, PRIVATE, `${HOST}:8080`, `$(ip route | awk '/default/ {print $3}'):8080`])
  assert.equal(await docker('run', '--rm', '--dns', MIRROR, BUSYBOX, 'sh', '-c', script), 'reached\n'.repeat(4), 'an ordinary container reaches all')
  assert.deepEqual(await answers(networked(script)), ['reached', 'closed', 'closed', 'closed'])
})

test('a job that did not ask for a network has none', async () => {
  assert.deepEqual(await answers(container(calling([MIRROR]))), ['closed'])
})

test('one job cannot reach another', async () => {
  const id = await consumer.submit(networked(`cd /tmp; printf reached >index.html; httpd -p 8080; ${calling(['$(hostname -i):8080'])}; hostname -i; sleep 600`))
  await consumer.running(id)
  const [, address] = await until('its address', async () => (await consumer.get(`/api/v1/jobs/${id}/executions/v1-p0-a1/logs`)).match(/^reached\n(\S+)\n$/), 250)
  assert.deepEqual(await answers(networked(calling([`${address}:8080`, MIRROR]))), ['closed', 'reached'])
  await consumer.stop(id)
  await consumer.ended(id)
})

test('a network needs the consent of the environment and of every dataset', async () => {
  const submit = (more) => consumer.send('POST', '/api/v1/jobs', { job: networked(calling([MIRROR]), more) })
  const [willing, unwilling] = [await Dataset.of(provider, {}, undefined, { network: true }), await Dataset.of(provider, {})]
  assertRefused(await submit({ Environment: 'closed' }), 403, /a network, which environment "closed" does not allow/)
  assertRefused(await submit({ inputs: [...willing.inputs('/a'), ...unwilling.inputs('/b')] }), 403, /a network, which dataset 1 does not allow/)
  assert.deepEqual(await answers(networked(calling([MIRROR]), { inputs: willing.inputs('/a') })), ['reached'])
})

/** Changes the firewall of the suite's own namespace, until the test ends. */
async function changeFirewall(t, commands) {
  const saved = await tool('iptables-save', ['--table', 'filter'])
  t.after(() => tool('iptables-restore', ['--wait'], { stdin: saved }))
  for (const command of commands) await tool('iptables', ['--wait', ...command.split(' ')])
}

const CHANGES = {
  'was emptied': ['--policy FORWARD ACCEPT', '--flush'],
  'accepts what is forwarded': ['--insert FORWARD --jump ACCEPT'],
  "accepts in Docker's chain for users": ['--insert DOCKER-USER --protocol tcp --jump ACCEPT', '--insert FORWARD --jump DOCKER-USER'],
  'accepts what is for the host': ['--insert INPUT --jump ACCEPT']
}
for (const [change, commands] of Object.entries(CHANGES)) {
  test(`a firewall that ${change} ends the job that runs, and is mended for the next`, async (t) => {
    const id = await consumer.submit(networked('echo up; sleep 600'))
    await consumer.running(id)
    await consumer.logged(id, 'v1-p0-a1', 'up\n')
    await changeFirewall(t, commands)
    assert.equal((await consumer.ended(id)).reason, "the firewall that fences the job's network was changed while it ran")
    assert.deepEqual(await answers(networked(calling([MIRROR, PRIVATE, `${HOST}:8080`]))), ['reached', 'closed', 'closed'])
  })
}

test("a laxer worker on the same host opens nothing to another worker's job", async () => {
  const held = gate()
  chmodSync(held.input.Source.Params.SourcePath, 0o755)
  const script = `echo up; until [ -e /gate/open ]; do sleep 1; done; ${calling([MIRROR, PRIVATE])}`
  const id = await consumer.submit(networked(script, { inputs: [held.input] }))
  await consumer.running(id)
  await consumer.logged(id, 'v1-p0-a1', 'up\n')
  const lax = new Consumer(await open({ ...SETTINGS, DIVEBELL_JOB_NETWORKS: '10.77.0.0/24' }))
  assert.deepEqual(await lax.texts(assertCompleted(await lax.run(networked(calling([PRIVATE])))).id), ['reached\n'])
  held.open()
  assert.deepEqual(await consumer.texts(assertCompleted(await consumer.ended(id)).id), ['up\nreached\nclosed\n'])
})

test('a worker that cannot fence a network does not run the job', async (t) => {
  t.after(() => outside.end())
  const lacking = new Consumer(await open({ ...SETTINGS, PATH: process.env.BIN }))
  const job = await lacking.run(networked('echo ran'))
  assert.match(job.reason, /the job's network could not be fenced, so it was not run: iptables: /)
  assert.deepEqual(await lacking.texts(job.id), [''])
})
