// Tags that move, registries that are away, and logins.
import assert from 'node:assert/strict'
import { chmodSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { test } from 'node:test'
import { BUSYBOX, file, folder } from '../jobs/support/files.mjs'
import { mock, proxy } from '../jobs/support/mocks.mjs'
import { Consumer, assertCompleted, open } from '../sandbox/support/consumer.mjs'
import { docker } from '../sandbox/support/images.mjs'
import { assertPrints, build, engineWith, job, run } from './support.mjs'

const REGISTRY = BUSYBOX.split('/')[0]

/** The suite's registry at another address, where `intercept` may answer in its place. */
const front = async (intercept) => new URL(await proxy(`http://${REGISTRY}`, intercept)).host

async function push(name, version) {
  const reference = await build(`${REGISTRY}/${name}:latest`, { files: { version } })
  await docker('push', reference)
  await docker('rmi', reference)
}

/** A front that wants `user:password()`. */
const locked = (password) =>
  front(({ headers }, response) => {
    if (headers.authorization === `Basic ${btoa(`user:${password()}`)}`) return false
    return response.writeHead(401, { 'www-authenticate': 'Basic realm="test"', 'content-type': 'application/json' }).end('{"errors": [{"code": "UNAUTHORIZED"}]}')
  })

const config = (host, password) => JSON.stringify({ auths: { [host]: { auth: btoa(`user:${password}`) } } })

/** A PATH with `docker-credential-made-up` on it, which knows one host. */
function pathWithHelper(host, password) {
  const script = `#!/bin/sh\n[ "$1 $(cat)" = "get ${host}" ] || { echo credentials not found in native keychain; exit 1; }\necho '${JSON.stringify({ Username: 'user', Secret: password })}'\n`
  const helper = file('docker-credential-made-up', script)
  chmodSync(helper, 0o755)
  return `${dirname(helper)}:${process.env.PATH}`
}

test('a tag that was pushed again runs anew; if its registry is away the copy runs, and the job says so', async () => {
  let isAway = false
  const image = `${await front((_, response) => isAway && response.writeHead(503).end())}/moving`
  for (const version of ['one', 'two']) {
    await push('moving', version)
    const ran = await run(job('cat /version', { image }))
    assertPrints(ran, version)
    assert.doesNotMatch(ran.reason, /warning/)
  }
  isAway = true
  const ran = await run(job('cat /version', { image }))
  assertPrints(ran, 'two')
  assert.match(ran.reason, /could not be checked, as its registry is away, so a copy ran that may be old/)
  const pinned = (await docker('inspect', '--format', '{{index .RepoDigests 0}}', image)).trim()
  assert.doesNotMatch((await run(job('true', { image: pinned }))).reason, /warning/)
})

test('an image that was built here is not replaced by the one of that name in a registry', async () => {
  await push('rebuilt', 'pushed')
  const image = await build(`${REGISTRY}/rebuilt:latest`, { files: { version: 'built' } })
  assertPrints(await run(job('cat /version', { image })), 'built')
})

test("an embedded run uses the user's logins and helpers, and a provider does not", async () => {
  const host = await locked(() => 'secret')
  const image = `${host}/busybox:1`
  const stored = { DOCKER_CONFIG: folder({ 'config.json': config(host, 'secret') }) }
  assert.match((await new Consumer(await open(stored)).run(job('true', { image }))).reason, /could not be pulled/)
  const helped = (json) => ({ DOCKER_CONFIG: folder({ 'config.json': JSON.stringify(json) }), PATH: pathWithHelper(host, 'secret') })
  assert.match((await run(job('true', { image }), helped({ credsStore: 'absent' }))).reason, /docker-credential-absent could not be run/)
  assertPrints(await run(job('echo public'), helped({ credsStore: 'absent' })), 'public\n')
  for (const env of [stored, helped({ auths: { [host]: {} }, credsStore: 'made-up' }), helped({ credHelpers: { [host]: 'made-up' } })]) {
    assertPrints(await run(job('echo pulled', { image }), env), 'pulled\n')
    await docker('rmi', image)
  }
})

test('a worker reads its logins again, and can use a helper', async () => {
  let password = 'first'
  const host = await locked(() => password)
  const logins = file('config.json', config(host, password))
  const consumer = new Consumer(await open({ DIVEBELL_REGISTRY_LOGINS: logins, PATH: pathWithHelper(host, 'third') }))
  const helped = JSON.stringify({ credHelpers: { [host]: 'made-up' } })
  for (const [now, text] of [['first'], ['second', config(host, 'second')], ['third', helped]]) {
    password = now
    if (text) writeFileSync(logins, text)
    assertCompleted(await consumer.run(job('true', { image: `${host}/busybox:1` })))
    await docker('rmi', `${host}/busybox:1`)
  }
})

test('a worker logs in to ECR with its role, for the registries that its operator lists', async () => {
  const host = '123456789012.dkr.ecr.eu-west-1.amazonaws.com'
  const [asked, sent] = [[], []]
  const ecr = await mock(({ headers }, response) => {
    asked.push(headers.authorization.match(/Credential=(\w+)\/\d+\/([\w-]+)\/ecr/).slice(1))
    response.end(JSON.stringify({ authorizationData: [{ authorizationToken: btoa('AWS:made-up-token') }] }))
  })
  // No pull gets as far as the engine.
  const DOCKER_HOST = await engineWith({
    answer({ url, headers }, response) {
      if (!url.includes('/images/create')) return false
      sent.push(JSON.parse(atob(headers['x-registry-auth'] ?? '') || '{}').password ?? null)
      return response.writeHead(404).end('{"message": "manifest unknown"}')
    }
  })
  const env = { DOCKER_HOST, AWS_ENDPOINT_URL_ECR: ecr, AWS_ACCESS_KEY_ID: 'MADEUP', AWS_SECRET_ACCESS_KEY: 'made-up' }
  const spec = job('true', { image: `${host}/team/model:1` })
  assert.match((await new Consumer(await open(env)).run(spec)).reason, /only for what DIVEBELL_ALLOWED_REGISTRIES lists/)
  const listed = new Consumer(await open({ ...env, DIVEBELL_ALLOWED_REGISTRIES: `${host}/team` }))
  assert.match((await listed.run(spec)).reason, /manifest unknown/)
  assert.match((await listed.run(spec)).reason, /manifest unknown/)
  assert.deepEqual(sent, [null, 'made-up-token', 'made-up-token'])
  assert.deepEqual(asked, [['MADEUP', 'eu-west-1']])
})
